import type { Fit } from "../../../shared/recommender/als/fit.js";
import { blockSolver } from "../../../shared/recommender/als/half-iteration.js";
import { asOtherSide, getPrevious, getShard, halfOf, putShard } from "../../../shared/recommender/als/shards.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import type { Run } from "../../workflow/stage.js";

/** With one block there is nothing to wait for: iterates from `from` towards `to`, and gives how far it came. */
export default async function solveBothSides(
  run: Run<CheckedTrainOptions>,
  { fit, from, to }: { fit: Fit; from: number; to: number },
) {
  const at = (half: number) => ({ fit: fit.id, half });
  const [itemRows, userRows] = await Promise.all([
    blockSolver(run, fit, "items", 0),
    blockSolver(run, fit, "users", 0),
  ]);
  let users = from === 0 ? userRows.start() : await getShard(run, at(halfOf(from, "users")), 0);
  let items = await getPrevious(run, at(halfOf(from + 1, "items")), 0);
  let iteration = from;
  do {
    // The only block refers to every row of the other side, so a whole shard needs no gathering.
    items = itemRows.solve(asOtherSide(users), items);
    users = userRows.solve(asOtherSide(items), users);
  } while (++iteration < to && Date.now() < run.deadline);

  await putShard(run, at(halfOf(iteration, "items")), 0, items);
  await putShard(run, at(halfOf(iteration, "users")), 0, users);
  return iteration;
}
