import { getDataset } from "../../../shared/points/dataset.js";
import { methodOf } from "../../../shared/points/method-of-job.js";
import { getState, putSums, sumBlock } from "../../../shared/points/method.js";
import type { PointOptions } from "../../../shared/points/options.js";
import type { BlockTask, SavedFit } from "../../workflow/payloads.js";
import type { Run } from "../../workflow/stage.js";

export default async function sumPoints(
  run: Run<PointOptions>,
  { fitStep, block }: BlockTask & SavedFit,
): Promise<void> {
  const [dataset, state] = await Promise.all([getDataset(run), getState(run, fitStep)]);
  const pass = (await methodOf(run.request, dataset)).pass(state);
  await putSums(run, fitStep, block, await sumBlock(run, dataset, block, pass));
}
