import { pMapIterable } from "p-map";
import { range } from "../../../shared/base/arrays.js";
import { SharedRoom } from "../../../shared/kernel/shared-memory.js";
import { rowLengths } from "../../../shared/kernel/sparse.js";
import { contributor } from "../../../shared/recommender/als/contributions.js";
import {
  asOtherSide,
  selectForFit,
  solveSide,
  warmStarts,
  withTerms,
} from "../../../shared/recommender/als/half-iteration.js";
import { getAllItems, getUserShard, putUserShard } from "../../../shared/recommender/als/shards.js";
import { getStartingItems, startUsers } from "../../../shared/recommender/als/start.js";
import { getSpreadTraining } from "../../../shared/recommender/als/training.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getStoredBlock } from "../../../shared/recommender/prepare/blocks.js";
import type { UsersTask } from "../../../shared/recommender/tuning/waves.js";
import type { Run } from "../../workflow/stage.js";

/** Solves some user blocks one after another, and sends the items what their next half needs. */
export default async function solveUsers(
  run: Run<CheckedTrainOptions>,
  { fit, half, group, last }: UsersTask,
): Promise<undefined> {
  const at = (half: number) => ({ fit: fit.id, half });
  const [training, items] = await Promise.all([
    getSpreadTraining(run, fit),
    half === 0 ? getStartingItems(run, fit) : getAllItems(run, at(half - 1)),
  ]);
  const { groups } = training.tasks;
  const blocks = range(groups[group + 1]).slice(groups[group]);
  const read = (block: number) =>
    Promise.all([
      block,
      getStoredBlock(run, block),
      half > 0 && warmStarts(training.solver) ? getUserShard(run, at(half - 2), block) : undefined,
    ]);

  const room = new SharedRoom();
  try {
    const contributions = last ? undefined : contributor(run, training, half, items?.factors, room);
    for await (const [block, stored, previous] of pMapIterable(blocks, read, { concurrency: 2 })) {
      const rows = withTerms(fit, selectForFit(fit, stored));
      const users = half > 0 && items ? solveSide(training, rows, items, previous) : startUsers(training, rows, items);
      await putUserShard(run, at(half), block, users);
      await contributions?.add(block, rows, asOtherSide(fit, users, rowLengths(rows)));
    }
    await contributions?.finish(group);
  } finally {
    room.release();
  }
}
