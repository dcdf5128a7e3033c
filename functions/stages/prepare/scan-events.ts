import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getEvents } from "../../../shared/recommender/prepare/events.js";
import { getSplitPlan, getSplitTotals } from "../../../shared/recommender/prepare/plans.js";
import { countLikes, getItemCounts } from "../../../shared/recommender/prepare/popularity.js";
import { byHorizon, LAST_PART, TRAINED_ON } from "../../../shared/recommender/prepare/split.js";
import { countTrends, type BlockTrends } from "../../../shared/recommender/prepare/trends.js";
import { countingTasks, cutStretches, putStretches } from "../../../shared/recommender/ranker/stretches.js";
import { putPack } from "../../../shared/store/pack.js";
import type { BlockTask } from "../../workflow/payloads.js";
import type { Run } from "../../workflow/stage.js";

/** Counts a block's likes and trends, and for `auto` sends the order of its events on to CountTransitions. */
export default async function scanEvents(run: Run<CheckedTrainOptions>, { block }: BlockTask): Promise<void> {
  const [{ blocks, data }, { periods, like }, events] = await Promise.all([
    getSplitPlan(run),
    getSplitTotals(run),
    getEvents(run, block),
  ]);
  await putPack(run.store, run.keys.blockTrends(block), {
    likes: countLikes(events, like, data.items),
    trends: periods && byHorizon((horizon) => countTrends(events, LAST_PART[horizon], periods[horizon], data.items)),
  } satisfies BlockTrends);
  if (!periods || run.options.model !== "auto") return;

  const ratings = await getItemCounts(run, "ratings");
  for (const on of TRAINED_ON) {
    await putStretches(run, on, block, cutStretches(events, LAST_PART[on], ratings[on], countingTasks(blocks)));
  }
}
