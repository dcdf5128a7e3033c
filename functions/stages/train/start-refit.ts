import { ROLES } from "../../../shared/recommender/als/models/model.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getSplitTotals } from "../../../shared/recommender/prepare/plans.js";
import { addTrial, getSearch, putSearch } from "../../../shared/recommender/tuning/trial.js";
import type { SavedSearch } from "../../workflow/payloads.js";
import type { Next, StepRun } from "../../workflow/stage.js";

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
    const { fit } = addTrial(search, winner.fit.settings, { milestones: [winner.iteration], scored: false }, "all");
    search.final[role] = { fit, iteration: winner.iteration };
  }
  await putSearch(run, run.step, search);
  const onward = { input: { searchStep: run.step }, discard: [run.keys.shuffled] };
  return again
    ? { next: "ScheduleTraining", doing: "Refitting on all ratings", ...onward }
    : { next: "WriteCatalogue", doing: "Assembling the model", ...onward };
}
