import { getTraining, type Training } from "../../../shared/recommender/als/training.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getSearch, putSearch, type Trial } from "../../../shared/recommender/tuning/trial.js";
import { nextWave, recordWave, spentHalves, type Waves } from "../../../shared/recommender/tuning/waves.js";
import { MAX_TASKS } from "../../workflow/limits.js";
import type { FinishedTask, SavedSearch } from "../../workflow/payloads.js";
import type { Next, StepRun } from "../../workflow/stage.js";

export default async function scheduleTraining(
  run: StepRun<CheckedTrainOptions>,
  { searchStep }: SavedSearch,
  finished: FinishedTask<"ScheduleTraining">[],
): Promise<Next<keyof Waves | "ChooseCandidates" | "WriteCatalogue">> {
  const search = await getSearch(run, searchStep);
  recordWave(search, finished);
  const spent = spentHalves(search).map(({ fit, half }) => run.keys.half(fit, half));
  const received = finished.flatMap(({ stage, task }) =>
    stage === "SolveItems" && task.shard === 0 ? [run.keys.sent(task.fit.id, task.half - 1)] : [],
  );
  await putSearch(run, run.step, search);

  const onward = { input: { searchStep: run.step }, discard: [...spent, ...received] };
  const plans = new Map<Trial, Training>();
  for (const trial of search.trials) {
    if (trial.milestones.length > 0) plans.set(trial, await getTraining(run, trial.fit));
  }
  const wave = nextWave(search, plans, MAX_TASKS);
  if (wave) return { ...wave, ...onward };
  return search.final
    ? { next: "WriteCatalogue", doing: "Assembling the model", ...onward }
    : { next: "ChooseCandidates", doing: "Choosing among the fits", ...onward };
}
