import { range } from "../../../shared/base/arrays.js";
import { getItemSide } from "../../../shared/recommender/als/checkpoint.js";
import { ROLES } from "../../../shared/recommender/als/models/model.js";
import { fallbackRating } from "../../../shared/recommender/als/scoring.js";
import { putCatalogue } from "../../../shared/recommender/model/format/catalogue.js";
import { putRankerTables } from "../../../shared/recommender/model/format/ranker.js";
import { putTotals, putVectors } from "../../../shared/recommender/model/format/vectors.js";
import { wellKnownItems } from "../../../shared/recommender/model/precompute/similar.js";
import { putFactorsTable } from "../../../shared/recommender/model/precompute/tables.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getItemIds, getItems } from "../../../shared/recommender/prepare/items.js";
import { getSplitPlan, getSplitTotals } from "../../../shared/recommender/prepare/plans.js";
import { getPopularity, orderByCount } from "../../../shared/recommender/prepare/popularity.js";
import { getTrends } from "../../../shared/recommender/prepare/trends.js";
import { likedNow } from "../../../shared/recommender/ranker/knowledge.js";
import { getTransitions } from "../../../shared/recommender/ranker/transitions.js";
import { getSearch, listsFrom } from "../../../shared/recommender/tuning/trial.js";
import type { SavedSearch } from "../../workflow/payloads.js";
import type { Next, StepRun } from "../../workflow/stage.js";
import { tasksByPart } from "../../workflow/tasks.js";

/** Writes the items' side of the published model. */
export default async function writeCatalogue(
  run: StepRun<CheckedTrainOptions>,
  input: SavedSearch,
): Promise<Next<"Precompute">> {
  const [{ blocks }, { scales }, { final = {} }] = await Promise.all([
    getSplitPlan(run),
    getSplitTotals(run),
    getSearch(run, input.searchStep),
  ]);
  const source = listsFrom(final);
  let fallbackRatings = new Float32Array();
  for (const role of ROLES) {
    const checkpoint = final[role];
    if (!checkpoint) continue;
    const { factors: items, ...totals } = await getItemSide(run, checkpoint);
    await putVectors(run, role, "items", 0, items);
    await putFactorsTable(run, role, "item", 0, await getItemIds(run), items);
    if (checkpoint === source) await putTotals(run, totals);
    const trained = { settings: checkpoint.fit.settings, scale: scales[checkpoint.fit.on] };
    if (role === "rating")
      fallbackRatings = Float32Array.from(range(items.rows), (row) => fallbackRating(trained, items, row));
  }
  const [{ known }, popularity, trends] = await Promise.all([
    getPopularity(run, source.fit.on),
    getPopularity(run, "all"),
    getTrends(run, "all"),
  ]);
  const { ratings: counts, likes } = popularity;
  const isAuto = run.options.model === "auto";
  const liked = likedNow({ likes, trends });
  await putCatalogue(run, {
    ...(await getItems(run)),
    ...{ counts, known, fallbackRatings },
    likedNow: liked,
    popular: orderByCount(liked, known),
    wellKnown: isAuto ? wellKnownItems(await getPopularity(run, source.fit.on)) : undefined,
  });
  if (isAuto) await putRankerTables(run, { likes, trends, transitions: trends && (await getTransitions(run, "all")) });

  const tasks = tasksByPart(blocks, ["users", "items"]).map((task) => ({ ...task, ...input }));
  return { next: "Precompute", tasks, input, doing: "Precomputing lists" };
}
