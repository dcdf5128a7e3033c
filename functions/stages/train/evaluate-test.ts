import { getBlockModel, getUserRatings } from "../../../shared/recommender/als/checkpoint.js";
import type { Role } from "../../../shared/recommender/als/models/model.js";
import { countCold, sumErrors } from "../../../shared/recommender/evaluation/errors.js";
import { putTestScores } from "../../../shared/recommender/evaluation/figures.js";
import { getHeldOutUsers } from "../../../shared/recommender/evaluation/held-out-users.js";
import { scoreModel, scorePopular } from "../../../shared/recommender/evaluation/lists.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getPopularity } from "../../../shared/recommender/prepare/items.js";
import { getSplitPlan } from "../../../shared/recommender/prepare/plans.js";
import { TEST, TRAIN } from "../../../shared/recommender/prepare/split.js";
import { getSearch, listsFrom } from "../../../shared/recommender/tuning/trial.js";
import type { PartsTask } from "../../workflow/payloads.js";
import type { Run } from "../../workflow/stage.js";

/** Scores a winner on one block: its predictions, its lists, or both. */
export default async function evaluateTest(
  run: Run<CheckedTrainOptions>,
  { block, parts, searchStep }: PartsTask<Role>,
) {
  const [{ split }, { known }] = await Promise.all([getSplitPlan(run), getPopularity(run, "train")]);
  const { winners = {} } = await getSearch(run, searchStep);
  const { k } = run.options;
  if (winners.rating && parts.includes("rating")) {
    const [model, ratings] = await Promise.all([getBlockModel(run, winners.rating, block), getUserRatings(run, block)]);
    const [train, held] = [TRAIN, TEST].map((part) => sumErrors(model, ratings, part, known));
    await putTestScores(run, "rating", block, { train, test: held });
  }
  if (parts.includes("ranking")) {
    const model = await getBlockModel(run, listsFrom(winners), block);
    const heldOut = await getHeldOutUsers(run, block, split.name === "none" ? TRAIN : TEST, k);
    await putTestScores(run, "ranking", block, {
      model: scoreModel(model, heldOut, known, k, true),
      popular: scorePopular(heldOut, known.length, k),
      cold: countCold(await getUserRatings(run, block), TEST, known),
    });
  }
}
