import { getDataset, pointsRead } from "../../../shared/points/dataset.js";
import type { ClusterFit } from "../../../shared/points/kmeans/summary.js";
import { typicalItems } from "../../../shared/points/kmeans/typical.js";
import { methodOf } from "../../../shared/points/method-of-job.js";
import { getState, mergeSums, putState, sumBlock } from "../../../shared/points/method.js";
import type { PointOptions } from "../../../shared/points/options.js";
import { handToPublish } from "../../workflow/hand-to-publish.js";
import type { FinishedTask, SavedFit } from "../../workflow/payloads.js";
import type { Next, StepRun } from "../../workflow/stage.js";

export default async function updateFit(
  run: StepRun<PointOptions>,
  { fitStep }: SavedFit,
  summed: FinishedTask<"UpdateFit">[],
): Promise<Next<"SumPoints" | "UpdateFit" | "AssignClusters" | "Publish">> {
  const input = { fitStep: run.step };
  const dataset = await getDataset(run);
  const { blocks, source, factors } = dataset;
  const method = await methodOf(run.request, dataset);
  let state = await getState(run, fitStep);
  if (summed.length > 0) {
    const pass = method.pass(state);
    state = pass.next(await mergeSums(run, dataset, fitStep, pass));
  } else if (blocks.length === 1) {
    do {
      const pass = method.pass(state);
      state = pass.next(await sumBlock(run, dataset, 0, pass));
    } while (!state.results && Date.now() < run.deadline);
  }
  await putState(run, run.step, state);

  const tasks = blocks.map((_, block) => ({ ...input, block }));
  if (!state.results) {
    const { doing } = method.pass(state);
    return blocks.length === 1 ? { next: "UpdateFit", input, doing } : { next: "SumPoints", tasks, input, doing };
  }
  const typical = factors && (await typicalItems(run.store, factors, state.results as ClusterFit));
  const results = { ...state.results, typical, ...pointsRead(dataset) };
  const ending = { ...(await handToPublish(run, { source, measures: [], results })), warnings: state.warnings };
  // AssignClusters leads on to Publish.
  return run.request.job === "cluster"
    ? { ...ending, next: "AssignClusters", tasks, doing: "Assigning points" }
    : ending;
}
