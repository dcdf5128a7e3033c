import { getSplitPlan } from "../../../shared/recommender/prepare/plans.js";
import { getSearch, putSearch } from "../../../shared/recommender/tuning/trial.js";
import { nextWave, recordWave, spentHalves, type Waves } from "../../../shared/recommender/tuning/waves.js";
import { MAX_TASKS } from "../../workflow/limits.js";
import type { FinishedTask, SavedSearch } from "../../workflow/payloads.js";
import type { Next, StepRun } from "../../workflow/stage.js";

export default async function scheduleTraining(
  run: StepRun,
  { searchStep }: SavedSearch,
  finished: FinishedTask<"ScheduleTraining">[],
): Promise<Next<keyof Waves | "ChooseCandidates" | "WriteCatalogue">> {
  const [{ blocks }, search] = await Promise.all([getSplitPlan(run), getSearch(run, searchStep)]);
  recordWave(search, finished);
  const discard = spentHalves(search).map(({ fit, half }) => run.keys.half(fit, half));
  await putSearch(run, run.step, search);

  const onward = { input: { searchStep: run.step }, discard };
  const wave = nextWave(search, blocks, MAX_TASKS);
  if (wave) return { ...wave, ...onward };
  return search.final
    ? { next: "WriteCatalogue", doing: "Assembling the model", ...onward }
    : { next: "ChooseCandidates", doing: "Choosing among the fits", ...onward };
}
