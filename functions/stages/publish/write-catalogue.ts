import { range } from "../../../shared/base/arrays.js";
import { getItemSide } from "../../../shared/recommender/als/checkpoint.js";
import { ROLES } from "../../../shared/recommender/als/models/model.js";
import { fallbackRating } from "../../../shared/recommender/als/scoring.js";
import { putCatalogue } from "../../../shared/recommender/model/format/catalogue.js";
import { putTotals, putVectors } from "../../../shared/recommender/model/format/vectors.js";
import { putFactorsTable } from "../../../shared/recommender/model/precompute/tables.js";
import { getItemIds, getItems, getPopularity } from "../../../shared/recommender/prepare/items.js";
import { getSplitPlan, getSplitTotals } from "../../../shared/recommender/prepare/plans.js";
import { getSearch, listsFrom } from "../../../shared/recommender/tuning/trial.js";
import type { SavedSearch } from "../../workflow/payloads.js";
import type { Next, StepRun } from "../../workflow/stage.js";
import { tasksByPart } from "../../workflow/tasks.js";

/** Writes the items' side of the published model. */
export default async function writeCatalogue(run: StepRun, input: SavedSearch): Promise<Next<"Precompute">> {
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
  const [{ known, order: popular }, { counts }] = await Promise.all([
    getPopularity(run, source.fit.on),
    getPopularity(run, "all"),
  ]);
  await putCatalogue(run, { ...(await getItems(run)), counts, known, popular, fallbackRatings });
  const tasks = tasksByPart(blocks, ["users", "items"]).map((task) => ({ ...task, ...input }));
  return { next: "Precompute", tasks, input, doing: "Precomputing lists" };
}
