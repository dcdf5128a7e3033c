import { pMapIterable } from "p-map";
import { range } from "../../../shared/base/arrays.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getSplitPlan } from "../../../shared/recommender/prepare/plans.js";
import { byHorizon, HORIZONS, TRAINED_ON, type Horizon } from "../../../shared/recommender/prepare/split.js";
import { addTrends, putTrends, type Trends } from "../../../shared/recommender/prepare/trends.js";
import { countingTasks } from "../../../shared/recommender/ranker/stretches.js";
import { REQUESTS_AT_ONCE } from "../../../shared/store/objects.js";
import { getPack } from "../../../shared/store/pack.js";
import type { Next, StepRun } from "../../workflow/stage.js";

export default async function totalTrends(
  run: StepRun<CheckedTrainOptions>,
): Promise<Next<"CountTransitions" | "ChooseCandidates">> {
  const { blocks } = await getSplitPlan(run);
  const read = (block: number) => getPack<Record<Horizon, Trends>>(run.store, run.keys.blockTrends(block));
  let totals: Record<Horizon, Trends> | undefined;
  for await (const more of pMapIterable(range(blocks), read, { concurrency: REQUESTS_AT_ONCE })) {
    totals = byHorizon((horizon) => (totals ? addTrends(totals[horizon], more[horizon]) : more[horizon]));
  }
  for (const horizon of HORIZONS) if (totals) await putTrends(run, horizon, totals[horizon]);

  if (run.options.model !== "auto") return { next: "ChooseCandidates", input: {}, doing: "Choosing what to train" };
  const tasks = TRAINED_ON.flatMap((on) => range(countingTasks(blocks)).map((share) => ({ on, share })));
  return { next: "CountTransitions", tasks, doing: "Counting what follows what" };
}
