import { getBlockModel, getUserRatings, type Checkpoint } from "../../../shared/recommender/als/checkpoint.js";
import { MODELS } from "../../../shared/recommender/als/models/index.js";
import { sumErrors } from "../../../shared/recommender/evaluation/errors.js";
import { getHeldOutUsers, popularBaseline } from "../../../shared/recommender/evaluation/held-out-users.js";
import { compareNdcgs, scoreCounts, scoreModel } from "../../../shared/recommender/evaluation/lists.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getPopularity } from "../../../shared/recommender/prepare/popularity.js";
import { VALIDATION } from "../../../shared/recommender/prepare/split.js";
import type { ValidationSums } from "../../../shared/recommender/tuning/trial.js";
import type { Run } from "../../workflow/stage.js";

/** One block's share of a candidate's validation score. */
export default async function evaluateValidation(
  run: Run<CheckedTrainOptions>,
  task: Checkpoint & { block: number },
): Promise<ValidationSums> {
  const [model, popularity] = await Promise.all([getBlockModel(run, task, task.block), getPopularity(run, "train")]);
  const { known } = popularity;
  if (MODELS[model.settings.model].role === "rating") {
    const errors = sumErrors(model, await getUserRatings(run, task.block), VALIDATION, known);
    return { count: errors.warm, model: errors.squared, baseline: errors.meanSquared, squaredGaps: errors.squaredGaps };
  }
  const { k } = run.options;
  const { userShare } = task.fit;
  const heldOut = await getHeldOutUsers(run, task.block, VALIDATION, userShare);
  const popular = await run.cached(
    `popular NDCGs ${task.block} ${userShare}`,
    async () => scoreCounts(await popularBaseline(run), heldOut, known, k).ndcgs,
  );
  return compareNdcgs(scoreModel(model, heldOut, popularity, k, false).ndcgs, popular);
}
