import { blockSolver } from "../../../shared/recommender/als/half-iteration.js";
import { widthOf } from "../../../shared/recommender/als/models/index.js";
import { gatherSide, getPrevious, putShard, sideOfHalf } from "../../../shared/recommender/als/shards.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { opposite } from "../../../shared/recommender/prepare/blocks.js";
import { getSplitPlan } from "../../../shared/recommender/prepare/plans.js";
import type { HalfTask } from "../../../shared/recommender/tuning/waves.js";
import type { Run } from "../../workflow/stage.js";

/** SolveItems and SolveUsers: one block's share of one half-iteration. */
export default async function solveHalf(
  run: Run<CheckedTrainOptions>,
  { fit, half, block }: HalfTask,
): Promise<undefined> {
  const side = sideOfHalf(half);
  const at = { fit: fit.id, half };
  const [{ bounds }, rows] = await Promise.all([getSplitPlan(run), blockSolver(run, fit, side, block)]);
  if (half === 0) {
    await putShard(run, at, block, rows.start());
    return;
  }

  const [other, previous] = await Promise.all([
    gatherSide(run, { ...at, half: half - 1 }, bounds[opposite(side)], widthOf(fit.settings), rows.otherRows),
    rows.warmStarts ? getPrevious(run, at, block) : undefined,
  ]);
  await putShard(run, at, block, rows.solve(other, previous));
}
