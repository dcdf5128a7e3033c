import { ROLES } from "../../../shared/recommender/als/models/model.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getSplitPlan, getSplitTotals } from "../../../shared/recommender/prepare/plans.js";
import { continueAuto, startAuto } from "../../../shared/recommender/tuning/auto.js";
import { searchWarnings } from "../../../shared/recommender/tuning/baselines.js";
import { chooseWinners } from "../../../shared/recommender/tuning/candidates.js";
import { startGrid } from "../../../shared/recommender/tuning/grid.js";
import { getSearch, putSearch, type Search } from "../../../shared/recommender/tuning/trial.js";
import type { SavedSearch } from "../../workflow/payloads.js";
import type { Next, StepRun } from "../../workflow/stage.js";
import { tasksByPart } from "../../workflow/tasks.js";

export default async function chooseCandidates(
  run: StepRun<CheckedTrainOptions>,
  { searchStep }: Partial<SavedSearch>,
): Promise<Next<"ScheduleTraining" | "EvaluateTest">> {
  const { options, step } = run;
  const input = { searchStep: step };
  const [{ blocks, data }, totals] = await Promise.all([getSplitPlan(run), getSplitTotals(run)]);
  const search: Search = searchStep
    ? await getSearch(run, searchStep)
    : { trials: [], moves: { ranking: 0, rating: 0 } };
  if (search.trials.length === 0) {
    if (options.model === "auto") startAuto(search, data.feedback, options, totals);
    else startGrid(search, options.model, options, totals);
  } else if (options.model === "auto") continueAuto(search, options, totals);

  if (search.trials.some(({ milestones: stops }) => stops.length > 0)) {
    await putSearch(run, step, search);
    return {
      next: "ScheduleTraining",
      input,
      doing: search.trials.length > 1 ? `Comparing ${search.trials.length} fits` : "Training",
    };
  }
  search.winners = chooseWinners(search);
  await putSearch(run, step, search);
  const roles = ROLES.filter((role) => role === "ranking" || search.winners?.rating);
  const tasks = tasksByPart(blocks, roles).map((task) => ({ ...task, ...input }));
  return { next: "EvaluateTest", tasks, input, doing: "Testing the winner", warnings: searchWarnings(search, options) };
}
