import { concat } from "../../../shared/base/arrays.js";
import { packStrings } from "../../../shared/base/strings.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getBlockPlan } from "../../../shared/recommender/prepare/input-plans.js";
import { getItemIds } from "../../../shared/recommender/prepare/items.js";
import { checkMagnitudes, mergeRatings, type UserRatings } from "../../../shared/recommender/prepare/merge.js";
import {
  collectBlock,
  putMerged,
  putMergedReport,
  putSortedTimes,
} from "../../../shared/recommender/prepare/merged.js";
import { profileBlock } from "../../../shared/recommender/prepare/profile.js";
import type { BlockTask } from "../../workflow/payloads.js";
import type { Run } from "../../workflow/stage.js";

export default async function deduplicate(run: Run<CheckedTrainOptions>, { block }: BlockTask) {
  const [blockPlan, itemIds] = await Promise.all([getBlockPlan(run), getItemIds(run)]);
  const { ratings, ids, hashes, personalRow } = await collectBlock(run, blockPlan, block, run.options.personalUser);
  const merged = mergeRatings(ratings, { users: ids.length, items: itemIds.length }, blockPlan.duplicates);
  checkMagnitudes(merged, ids, itemIds);
  await putMerged(run, block, { ...merged, ids: packStrings(ids), hashes, personalRow });

  const times = timesWithout(personalRow, merged);
  await putMergedReport(run, block, {
    ...profileBlock(merged, times, ids, itemIds.length, ratings.values.length),
    times: blockPlan.plan.split === "time" ? await putSortedTimes(run, block, times) : undefined,
  });
}

/** Personal ratings have no time of their own. */
function timesWithout(row: number, { offsets, times = new Float64Array() }: UserRatings): Float64Array {
  return row < 0 ? times : concat([times.subarray(0, offsets[row]), times.subarray(offsets[row + 1])]);
}
