import { range, runningTotals } from "../../../shared/base/arrays.js";
import { sliceRows, stackRows } from "../../../shared/kernel/factors.js";
import { keepingCopies } from "../../../shared/kernel/shared-memory.js";
import { rowLengths } from "../../../shared/kernel/sparse.js";
import type { Fit } from "../../../shared/recommender/als/fit.js";
import { asOtherSide, getBothSides, solveSide } from "../../../shared/recommender/als/half-iteration.js";
import {
  getAllItems,
  getUserShard,
  halfOf,
  putItemShard,
  putUserShard,
} from "../../../shared/recommender/als/shards.js";
import { getStartingItems, startUsers } from "../../../shared/recommender/als/start.js";
import { getTraining } from "../../../shared/recommender/als/training.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import type { Side } from "../../../shared/store/keys.js";
import type { Run } from "../../workflow/stage.js";

/** A fit that one task can hold waits for nothing: iterates from `from` towards `to`, and gives how far it came. */
export default async function solveBothSides(
  run: Run<CheckedTrainOptions>,
  { fit, from, to }: { fit: Fit; from: number; to: number },
) {
  const at = (iteration: number, side: Side) => ({ fit: fit.id, half: halfOf(iteration, side) });
  const training = await getTraining(run, fit);
  const blocks = range(training.blocks);
  const { users: userRows, items: itemRows, blockRows } = await getBothSides(run, training);
  const lengths = { users: rowLengths(userRows), items: rowLengths(itemRows) };
  let users =
    from === 0
      ? startUsers(training, userRows, await getStartingItems(run, fit))
      : stackRows(await Promise.all(blocks.map((block) => getUserShard(run, at(from, "users"), block))));
  let previous = from === 0 ? undefined : (await getAllItems(run, at(from, "items"))).factors;

  let iteration = from;
  const items = keepingCopies([userRows, itemRows], () => {
    for (;;) {
      previous = solveSide(training, itemRows, asOtherSide(fit, users, lengths.users), previous);
      const solved = asOtherSide(fit, previous, lengths.items);
      users = solveSide(training, userRows, solved, users);
      if (++iteration === to || Date.now() >= run.deadline) return solved;
    }
  });

  const bounds = runningTotals(blockRows);
  const putBlock = (block: number) =>
    putUserShard(run, at(iteration, "users"), block, sliceRows(users, bounds[block], bounds[block + 1]));
  await Promise.all([putItemShard(run, at(iteration, "items"), 0, { ...items, shards: 1 }), ...blocks.map(putBlock)]);
  return iteration;
}
