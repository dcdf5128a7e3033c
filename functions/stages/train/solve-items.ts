import { rowLengths } from "../../../shared/kernel/sparse.js";
import { countPlace, sumsLength } from "../../../shared/kernel/systems.js";
import { gatherContributions } from "../../../shared/recommender/als/contributions.js";
import { asOtherSide, solveSide, warmStarts } from "../../../shared/recommender/als/half-iteration.js";
import { getItemShard, putItemShard } from "../../../shared/recommender/als/shards.js";
import { getSpreadTraining } from "../../../shared/recommender/als/training.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import type { ItemsTask } from "../../../shared/recommender/tuning/waves.js";
import type { Run } from "../../workflow/stage.js";

/** Solves one shard of the items from what the users' tasks sent. */
export default async function solveItems(
  run: Run<CheckedTrainOptions>,
  { fit, half, shard }: ItemsTask,
): Promise<undefined> {
  const training = await getSpreadTraining(run, fit);
  const [{ rows, users, summed }, previous] = await Promise.all([
    gatherContributions(run, training, half - 1, shard),
    half > 1 && warmStarts(training.solver) ? getItemShard(run, { fit: fit.id, half: half - 2 }, shard) : undefined,
  ]);
  const items = solveSide(training, rows, users, previous?.factors, summed);

  const { width } = items;
  const lengths = rowLengths(rows);
  summed.rows.forEach((row, place) => (lengths[row] = summed.sums[place * sumsLength(width) + countPlace(width)]));
  const shards = training.tasks.itemBounds.length - 1;
  await putItemShard(run, { fit: fit.id, half }, shard, { ...asOtherSide(fit, items, lengths), shards });
}
