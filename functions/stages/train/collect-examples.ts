import { collectExamples, putExamples } from "../../../shared/recommender/evaluation/examples.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getSearch } from "../../../shared/recommender/tuning/trial.js";
import type { BlockTask, SavedSearch } from "../../workflow/payloads.js";
import type { Run } from "../../workflow/stage.js";

export default async function collectBlockExamples(
  run: Run<CheckedTrainOptions>,
  { block, searchStep }: BlockTask & SavedSearch,
) {
  const { winners = {} } = await getSearch(run, searchStep);
  await putExamples(run, block, await collectExamples(run, winners, block));
}
