// Carries a run of two iterations, without the refit, over to more iterations and the refit.
import { addUsage, CURVE_MILESTONES, noUsage } from "../../.cache/bundle/internals.js";

/** A stage's last wave stands for those that were not run. The refit has all ratings, and so more work in each. */
export function complete(run, iterations) {
  const more = iterations - run.options.iterations[0];
  const refitWork = run.ratings / run.trainRatings;
  const scored = CURVE_MILESTONES.filter((iteration) => iteration <= iterations).length;
  const solving = (waves) => {
    const fit = [...waves, ...Array(more).fill(waves.at(-1))];
    return [...fit, ...fit.map((wave) => ({ ...wave, taskSeconds: wave.taskSeconds * refitWork }))];
  };
  const wavesOf = {
    SolveUsers: solving,
    SolveItems: solving,
    EvaluateValidation: (waves) => Array(scored).fill(waves.at(-1)),
  };
  const stages = run.stages.map((stage) => {
    if (!(stage.stage in wavesOf)) return stage;
    const waves = wavesOf[stage.stage](stage.eachWave);
    const total = waves.reduce(addUsage, noUsage());
    const helperSeconds = (stage.helperSeconds * total.taskSeconds) / stage.taskSeconds;
    return { ...stage, ...total, helperSeconds, waves: waves.length };
  });

  // ScheduleTraining comes before every wave, and once after each fit.
  const scheduled = (all) => all.reduce((sum, { stage, waves }) => sum + (stage in wavesOf ? waves : 0), 0);
  const times = (scheduled(stages) + 2) / (scheduled(run.stages) + 1);
  const repeated = (stage) => {
    const fields = [
      "waves",
      "helperSeconds",
      ...Object.keys(noUsage()).filter((name) => name !== "longestTaskSeconds"),
    ];
    return { ...stage, ...Object.fromEntries(fields.map((name) => [name, stage[name] * times])) };
  };
  return { ...run, stages: stages.map((stage) => (stage.stage === "ScheduleTraining" ? repeated(stage) : stage)) };
}
