import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getEvents } from "../../../shared/recommender/prepare/events.js";
import { getSplitPlan, getSplitTotals } from "../../../shared/recommender/prepare/plans.js";
import { getPopularity } from "../../../shared/recommender/prepare/popularity.js";
import { byHorizon, LAST_PART, TRAINED_ON } from "../../../shared/recommender/prepare/split.js";
import { countTrends } from "../../../shared/recommender/prepare/trends.js";
import { countingTasks, cutStretches, putStretches } from "../../../shared/recommender/ranker/stretches.js";
import { putPack } from "../../../shared/store/pack.js";
import type { BlockTask } from "../../workflow/payloads.js";
import type { Run } from "../../workflow/stage.js";

/** Counts a block's trends, and for `auto` sends the order of its events on to CountTransitions. */
export default async function scanEvents(run: Run<CheckedTrainOptions>, { block }: BlockTask): Promise<void> {
  const [{ blocks, data }, { periods }, events] = await Promise.all([
    getSplitPlan(run),
    getSplitTotals(run),
    getEvents(run, block),
  ]);
  if (!periods) return;
  const trends = byHorizon((horizon) => countTrends(events, LAST_PART[horizon], periods[horizon], data.items));
  await putPack(run.store, run.keys.blockTrends(block), trends);
  if (run.options.model !== "auto") return;

  for (const on of TRAINED_ON) {
    const { ratings } = await getPopularity(run, on);
    await putStretches(run, on, block, cutStretches(events, LAST_PART[on], ratings, countingTasks(blocks)));
  }
}
