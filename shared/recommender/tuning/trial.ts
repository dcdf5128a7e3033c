// The search's memory: every fit that it has begun, how far each has come, and how each has scored.
import { sum } from "../../base/arrays.js";
import type { RunFiles } from "../../runs/files.js";
import { getJson, putJson } from "../../store/objects.js";
import type { Checkpoint } from "../als/checkpoint.js";
import type { Fit } from "../als/fit.js";
import { MODELS } from "../als/models/index.js";
import type { Role, Settings } from "../als/models/model.js";

/** What an EvaluateValidation task returns. */
export interface ValidationSums {
  /** How many ratings or users it scored. */
  count: number;
  /** Their squared errors or their NDCGs, added up, under the model and under the baseline. */
  model: number;
  baseline: number;
  /** The sum of the squares of each one's difference between the two. */
  squaredGaps: number;
}

/** A validation score, RMSE or NDCG, beside that of the mean or of popularity. Null where nothing could be scored. */
export interface ValidationScore {
  iteration: number;
  count: number;
  score: number | null;
  baseline: number | null;
  /** The standard error of the difference between the two. */
  noise: number;
}

/** Fewer validation ratings or users than this are too few to tell much by. */
export const MIN_VALIDATION = { rating: 100, ranking: 50 };

export interface Trial {
  fit: Fit;
  /** The last half-iteration done, or -1. */
  half: number;
  /** The iterations still to reach, ascending. */
  milestones: number[];
  /** Whether it is scored on validation at each milestone. */
  scored: boolean;
  scores: ValidationScore[];
  /** The numbers of iterations that may win, where they were asked for. Otherwise any milestone may. */
  contenders?: number[];
  /** The halves whose shards are in the store. */
  stored: number[];
  /** Its settings were reused and did badly, so it has no part in the search that followed. */
  abandoned?: true;
}

export type Winners = Partial<Record<Role, Checkpoint>>;

/** What the last search found, handed on from run to run in their summaries. */
export interface LastSearch {
  runId: string;
  ratings: number;
  winners: { settings: Settings; iterations: number; score: number | null; baseline: number | null }[];
}

export interface Search {
  trials: Trial[];
  /** For `auto`: how many moves each role's climb has finished. */
  moves: Record<Role, number>;
  /** For `auto`: the earlier search whose settings are reused, or else why this run searches. */
  reused?: LastSearch;
  because?: string;
  winners?: Winners;
  /** What will be served: the winners, or their refits. */
  final?: Winners;
}

export const getSearch = ({ store, keys }: RunFiles, step: number) => getJson<Search>(store, keys.search(step));
export const putSearch = ({ store, keys }: RunFiles, step: number, search: Search) =>
  putJson(store, keys.search(step), search);

/** On the training part, unless `fit` says otherwise. */
export function addTrial(
  search: Search,
  fit: Pick<Fit, "settings"> & Partial<Fit>,
  plan: Pick<Trial, "milestones" | "scored" | "contenders">,
): Trial {
  const trial: Trial = {
    fit: { on: "train", ...fit, id: search.trials.length },
    half: -1,
    scores: [],
    stored: [],
    ...plan,
  };
  search.trials.push(trial);
  return trial;
}

export const roleOf = ({ fit }: Pick<Trial, "fit">): Role => MODELS[fit.settings.model].role;

/** Lower is better, whatever the metric. */
export function loss(role: Role, { score }: ValidationScore): number {
  return score === null ? Number.MAX_VALUE : role === "rating" ? score : -score;
}

/** The first of the trial's best scores among those that may win. */
export function bestScore(trial: Trial): ValidationScore | undefined {
  const scores = trial.scores.filter(({ iteration }) => trial.contenders?.includes(iteration) ?? true);
  return scores.toSorted((a, b) => loss(roleOf(trial), a) - loss(roleOf(trial), b))[0];
}

/**
 * A role's trials on all users, or on a share of them, from the best to the worst, ties in the order in which they were begun.
 * `rankPrice` handicaps each by that share of its score for every doubling of its rank.
 */
export function ranked(search: Search, role: Role, userShare?: number, rankPrice = 0): Trial[] {
  const trials = search.trials.filter(
    (trial) =>
      roleOf(trial) === role && trial.fit.on === "train" && trial.fit.userShare === userShare && !trial.abandoned,
  );
  const lossOf = (trial: Trial) => {
    const best = bestScore(trial);
    if (!best) return Number.MAX_VALUE;
    return loss(role, best) + (best.score ?? 0) * rankPrice * Math.log2(trial.fit.settings.rank);
  };
  return trials.sort((a, b) => lossOf(a) - lossOf(b));
}

/** The model behind the lists: a rating model makes them only where there is no other. */
export function listsFrom({ ranking, rating }: Winners): Checkpoint {
  const checkpoint = ranking ?? rating;
  if (!checkpoint) throw new Error("the search has no winner");
  return checkpoint;
}

export function validationScore(role: Role, iteration: number, blocks: ValidationSums[]): ValidationScore {
  const count = sum(blocks.map((block) => block.count));
  if (count === 0) return { iteration, count, score: null, baseline: null, noise: 0 };
  const mean = (field: keyof ValidationSums) => sum(blocks.map((block) => block[field])) / count;
  const score = mean("model");
  const baseline = mean("baseline");
  const noise = Math.sqrt(Math.max(0, mean("squaredGaps") - (score - baseline) ** 2) / count);
  if (role === "ranking") return { iteration, count, score, baseline, noise };
  const rmse = { score: Math.sqrt(score), baseline: Math.sqrt(baseline) };
  // A difference of squares is the difference of the roots times their sum.
  return { iteration, count, ...rmse, noise: noise / (rmse.score + rmse.baseline || 1) };
}
