// Turns the trials' goals into waves of tasks, and takes in what the tasks return.
import { range } from "../../base/arrays.js";
import type { Checkpoint } from "../als/checkpoint.js";
import type { Fit } from "../als/fit.js";
import { halfOf, sideOfHalf } from "../als/shards.js";
import { bestScore, roleOf, validationScore, type Search, type Trial, type ValidationSums } from "./trial.js";

export interface HalfTask {
  fit: Fit;
  half: number;
  block: number;
}

/** The kinds of wave, by the name of their stage: what a task is given, and what it returns. */
export interface Waves {
  SolveItems: { task: HalfTask; result: undefined };
  SolveUsers: { task: HalfTask; result: undefined };
  /** Returns the iteration that it reached. */
  SolveBothSides: { task: { fit: Fit; from: number; to: number }; result: number };
  EvaluateValidation: { task: Checkpoint & { block: number }; result: ValidationSums };
}

export type Wave = { [Name in keyof Waves]: { next: Name; tasks: Waves[Name]["task"][]; doing: string } }[keyof Waves];
type FinishedWaveTask = { [Name in keyof Waves]: { stage: Name } & Waves[Name] }[keyof Waves];

const iterationsDone = ({ half }: Trial) => Math.max(0, Math.floor(half / 2));
const atMilestone = (trial: Trial) => trial.half === halfOf(trial.milestones[0], "users");

/** Nothing when every trial has reached its last milestone. */
export function nextWave({ trials }: Search, blocks: number, maxTasks: number): Wave | undefined {
  const active = trials.filter(({ milestones: stops }) => stops.length > 0).slice(0, Math.floor(maxTasks / blocks));
  if (active.length === 0) return undefined;
  // Block by block, so that neighbouring tasks find their ratings in a warm worker's cache.
  const perBlock = <Task>(some: Trial[], task: (trial: Trial, block: number) => Task) =>
    range(blocks).flatMap((block) => some.map((trial) => task(trial, block)));

  const behind = active.filter((trial) => !atMilestone(trial));
  if (behind.length === 0) {
    const tasks = perBlock(active, ({ fit, milestones: stops }, block) => ({ fit, iteration: stops[0], block }));
    return { next: "EvaluateValidation", tasks, doing: describe(trials, active, 0) };
  }
  if (blocks === 1) {
    // The longest first, so that no core is left with one at the end.
    const tasks = behind.map((trial) => ({ fit: trial.fit, from: iterationsDone(trial), to: trial.milestones[0] }));
    tasks.sort((a, b) => b.fit.settings.rank - a.fit.settings.rank);
    return { next: "SolveBothSides", tasks, doing: describe(trials, behind, 1) };
  }
  const side = sideOfHalf(behind[0].half + 1);
  const ready = behind.filter(({ half }) => sideOfHalf(half + 1) === side);
  const tasks = perBlock(ready, ({ fit, half }, block) => ({ fit, half: half + 1, block }));
  return { next: side === "items" ? "SolveItems" : "SolveUsers", tasks, doing: describe(trials, ready, 1) };
}

function describe(all: Trial[], [first]: Trial[], ahead: number): string {
  const iteration = `iteration ${iterationsDone(first) + ahead} of ${first.milestones.at(-1)}`;
  if (first.fit.on === "all") return `Refitting on all ratings: ${iteration}`;
  return all.length === 1 ? `Training: ${iteration}` : `Comparing ${all.length} fits: ${iteration}`;
}

/** Moves the trials on by a finished wave. */
export function recordWave({ trials }: Search, finished: FinishedWaveTask[]): void {
  for (const trial of trials) {
    const own = finished.filter(({ task }) => task.fit.id === trial.fit.id);
    if (own.length === 0) continue;
    const [first] = own;
    if (first.stage === "EvaluateValidation") {
      const sums = own.flatMap((ended) => (ended.stage === first.stage ? [ended.result] : []));
      trial.scores.push(validationScore(roleOf(trial), first.task.iteration, sums));
    } else if (first.stage === "SolveBothSides") {
      trial.half = halfOf(first.result, "users");
      trial.stored.push(trial.half - 1, trial.half);
    } else {
      trial.half = first.task.half;
      trial.stored.push(trial.half);
    }
    const scoringIsOver = first.stage === "EvaluateValidation" || !trial.scored;
    if (atMilestone(trial) && scoringIsOver) trial.milestones.shift();
  }
}

/** Forgets, and gives, the halves that are neither a trial's latest nor its best. */
export function spentHalves({ trials }: Search): { fit: number; half: number }[] {
  return trials.flatMap((trial) => {
    const best = bestScore(trial)?.iteration;
    const needed = (half: number) => half >= trial.half - 1 || Math.ceil(half / 2) === best;
    const spent = trial.stored.filter((half) => !needed(half));
    trial.stored = trial.stored.filter(needed);
    return spent.map((half) => ({ fit: trial.fit.id, half }));
  });
}
