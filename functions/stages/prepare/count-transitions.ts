import { getSplitPlan } from "../../../shared/recommender/prepare/plans.js";
import { getPopularity } from "../../../shared/recommender/prepare/popularity.js";
import { countingTasks, getStretches, itemsOfShare } from "../../../shared/recommender/ranker/stretches.js";
import { countTransitions } from "../../../shared/recommender/ranker/transitions.js";
import { putPack } from "../../../shared/store/pack.js";
import type { TransitionsTask } from "../../workflow/payloads.js";
import type { Run } from "../../workflow/stage.js";

/** Counts what follows each item of one share of the catalogue. */
export default async function countTransitionsOfShare(run: Run, { on, share }: TransitionsTask): Promise<void> {
  const [{ blocks }, { ratings }] = await Promise.all([getSplitPlan(run), getPopularity(run, on)]);
  const stretches = await getStretches(run, on, blocks, share);
  const table = countTransitions(stretches, itemsOfShare(share, countingTasks(blocks), ratings.length), ratings);
  await putPack(run.store, run.keys.transitionShare(on, share), table);
}
