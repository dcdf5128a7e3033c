import { sum } from "../../../shared/base/arrays.js";
import { getBlockModel, getUserRatings, type Checkpoint } from "../../../shared/recommender/als/checkpoint.js";
import { MODELS } from "../../../shared/recommender/als/models/index.js";
import { sumErrors } from "../../../shared/recommender/evaluation/errors.js";
import { getHeldOutUsers } from "../../../shared/recommender/evaluation/held-out-users.js";
import { scoreModel, scorePopular } from "../../../shared/recommender/evaluation/lists.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getPopularity } from "../../../shared/recommender/prepare/items.js";
import { VALIDATION } from "../../../shared/recommender/prepare/split.js";
import type { ValidationSums } from "../../../shared/recommender/tuning/trial.js";
import type { Run } from "../../workflow/stage.js";

/** One block's share of a candidate's validation score. */
export default async function evaluateValidation(
  run: Run<CheckedTrainOptions>,
  task: Checkpoint & { block: number },
): Promise<ValidationSums> {
  const [model, { known }] = await Promise.all([getBlockModel(run, task, task.block), getPopularity(run, "train")]);
  if (MODELS[model.settings.model].role === "rating") {
    const errors = sumErrors(model, await getUserRatings(run, task.block), VALIDATION, known);
    return { count: errors.warm, model: errors.squared, baseline: errors.meanSquared, squaredGaps: 0 };
  }
  const { k } = run.options;
  const heldOut = await getHeldOutUsers(run, task.block, VALIDATION, k);
  const own = scoreModel(model, heldOut, known, k, false);
  const popular = scorePopular(heldOut, known.length, k);
  const squaredGaps = sum(own.ndcgs.map((ndcg, user) => (ndcg - popular.ndcgs[user]) ** 2));
  return { count: own.sums.users, model: own.sums.ndcg, baseline: popular.sums.ndcg, squaredGaps };
}
