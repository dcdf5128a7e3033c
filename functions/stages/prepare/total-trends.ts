import { pMapIterable } from "p-map";
import { range } from "../../../shared/base/arrays.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getSplitPlan } from "../../../shared/recommender/prepare/plans.js";
import { putItemCounts } from "../../../shared/recommender/prepare/popularity.js";
import { HORIZONS, TRAINED_ON } from "../../../shared/recommender/prepare/split.js";
import { addBlockTrends, putTrends, type BlockTrends } from "../../../shared/recommender/prepare/trends.js";
import { countingTasks } from "../../../shared/recommender/ranker/stretches.js";
import { REQUESTS_AT_ONCE } from "../../../shared/store/objects.js";
import { getPack } from "../../../shared/store/pack.js";
import type { Next, StepRun } from "../../workflow/stage.js";

export default async function totalTrends(
  run: StepRun<CheckedTrainOptions>,
): Promise<Next<"CountTransitions" | "ChooseCandidates">> {
  const { blocks } = await getSplitPlan(run);
  const read = (block: number) => getPack<BlockTrends>(run.store, run.keys.blockTrends(block));
  // Added as they come, since all blocks' counts of a large catalogue would not fit.
  let total = await read(0);
  for await (const more of pMapIterable(range(blocks).slice(1), read, { concurrency: REQUESTS_AT_ONCE })) {
    total = addBlockTrends(total, more);
  }
  const { likes, trends } = total;
  await putItemCounts(run, "likes", likes);
  if (trends) for (const horizon of HORIZONS) await putTrends(run, horizon, trends[horizon]);

  if (!trends || run.options.model !== "auto")
    return { next: "ChooseCandidates", input: {}, doing: "Choosing what to train" };
  const tasks = TRAINED_ON.flatMap((on) => range(countingTasks(blocks)).map((share) => ({ on, share })));
  return { next: "CountTransitions", tasks, doing: "Counting what follows what" };
}
