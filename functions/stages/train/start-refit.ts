import { ROLES } from "../../../shared/recommender/als/models/model.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getSplitTotals } from "../../../shared/recommender/prepare/plans.js";
import { addTrial, getSearch, putSearch } from "../../../shared/recommender/tuning/trial.js";
import type { SavedSearch } from "../../workflow/payloads.js";
import type { Next, StepRun } from "../../workflow/stage.js";

/** With more ratings than this, `auto` refits from the tested factors, not from the start. */
const LARGE = 2_000_000;
const ITERATIONS_AFTER_HEAD_START = 2;

export default async function startRefit(
  run: StepRun<CheckedTrainOptions>,
  { searchStep }: SavedSearch,
): Promise<Next<"ScheduleTraining" | "WriteCatalogue">> {
  const [{ counts }, search] = await Promise.all([getSplitTotals(run), getSearch(run, searchStep)]);
  const again = run.options.refit && counts.validation + counts.test > 0;
  search.final = { ...search.winners };
  for (const role of again ? ROLES : []) {
    const winner = search.final[role];
    if (!winner) continue;
    const headStart = run.options.model === "auto" && !run.options.iterations && counts.train > LARGE;
    const iteration = headStart ? ITERATIONS_AFTER_HEAD_START : winner.iteration;
    const refit = { settings: winner.fit.settings, on: "all" as const, startFrom: headStart ? winner : undefined };
    search.final[role] = { fit: addTrial(search, refit, { milestones: [iteration], scored: false }).fit, iteration };
  }
  await putSearch(run, run.step, search);
  const onward = { input: { searchStep: run.step } };
  return again
    ? { next: "ScheduleTraining", doing: "Refitting on all ratings", ...onward }
    : { next: "WriteCatalogue", doing: "Assembling the model", ...onward };
}
