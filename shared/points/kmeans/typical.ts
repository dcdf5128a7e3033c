// Puts names to clusters of factors.
import { descending, sum } from "../../base/arrays.js";
import { rowOf } from "../../kernel/factors.js";
import { getCatalogue, nameItem } from "../../recommender/model/format/catalogue.js";
import type { Store } from "../../store/store.js";
import { getDirections, modelOf, type FactorPlan } from "../factors.js";
import { Centres } from "./nearest.js";
import type { ClusterFit, ClusterResults } from "./summary.js";

const SHOWN = 5;
/** Only the most rated items are tried, since a title helps only if people know it. */
const MAX_TRIED = 20_000;

/**
 * For a group of items, its members that lie nearest its centre. For a segment of users, the items that it leans to
 * more than the whole audience does. Either way a well-known item goes before an obscure one.
 */
export async function typicalItems(
  store: Store,
  plan: FactorPlan,
  fit: ClusterFit,
): Promise<ClusterResults["typical"]> {
  const { centers, sizes } = fit;
  const catalogue = await getCatalogue(modelOf(store, plan.runId));
  const directions = await getDirections(store, plan, "items");
  const { width } = directions;
  const rows = catalogue.popular.subarray(0, MAX_TRIED);
  const points = new Float64Array(rows.length * width);
  rows.forEach((row, at) => points.set(rowOf(directions, row), at * width));
  const clusters = new Uint16Array(rows.length);
  if (plan.side === "items") new Centres(Float64Array.from(centers.flat()), width).assign(points, clusters);

  const isCompared = plan.side === "users" && centers.length > 1;
  const meanOf = (i: number) => sum(centers.map((centre, cluster) => centre[i] * sizes[cluster])) / sum(sizes);
  const usual = centers[0].map((_, i) => (isCompared ? meanOf(i) : 0));
  return centers.map((centre, cluster) => {
    const leaning = centre.map((value, i) => value - usual[i]);
    const tried = [...rows.keys()].filter((at) => plan.side === "users" || clusters[at] === cluster);
    const scores = tried.map((at) => {
      const agreement = leaning.reduce((total, value, i) => total + value * points[at * width + i], 0);
      return agreement * Math.log1p(catalogue.counts[rows[at]]);
    });
    return Array.from(descending(scores).subarray(0, SHOWN), (best) => nameItem(catalogue, rows[tried[best]]));
  });
}
