// The hyperparameter search of `--model auto`. For each role it climbs from a first guess, one setting at a time, giving
// each try only a few iterations. The weak ones end there. The best go on for as long as validation improves.
import { MODELS } from "../als/models/index.js";
import type { Role, Settings } from "../als/models/model.js";
import type { CheckedTrainOptions } from "../options.js";
import type { Feedback } from "../prepare/feedback.js";
import type { SplitTotals } from "../prepare/plans.js";
import { bestCheckpoint } from "./candidates.js";
import { distinctAscending } from "./grid.js";
import { firstGuess, listedValues, movesFor, neighbours } from "./space.js";
import { addTrial, bestScore, loss, MIN_VALIDATION, ranked, roleOf, type Search, type Trial } from "./trial.js";

/** Scoring lists costs as much as training them, so their tries are scored once. */
const PROBE_MILESTONES = { rating: [2, 4], ranking: [4] };
const LATER_MILESTONES = [6, 8, 12, 16, 22, 30];
const FINALISTS = 2;
/** What one move does not use is left for the next. Values that the user listed are all tried. */
const TRIES_A_MOVE = 4;
/** A smaller gain, as a share of the score, is no reason to go on. */
const LEAST_GAIN = { rating: 3e-4, ranking: 3e-3 };
/** The gain, as a share of the score, for which the climb takes on twice the rank and so twice the work. */
const RANK_PRICE = { rating: 0.001, ranking: 0.01 };
/** Two values closer than this, as a ratio, count as one. */
const SAME_VALUE = 1.12;

/**
 * Those who return just after one cut are a narrow sample, and ALS alone does best on them by imitating popularity,
 * which the blend has already. So with fewer than this, the first guess makes the better blend.
 */
const USERS_AFTER_A_CUT = 1000;

/** Large data is searched on a sample of users: about this many ratings, or this many an item, whichever is more. */
const SAMPLE = { ratings: 1_000_000, ratingsAnItem: 60, validationUsers: 2000 };

/** The share of the users to search on. Nothing where that is most of them. */
function searchShare({ counts, warm, returningUsers }: SplitTotals): number | undefined {
  const ratings = Math.max(SAMPLE.ratings, SAMPLE.ratingsAnItem * warm.items);
  const share = Math.max(ratings / counts.train, SAMPLE.validationUsers / returningUsers.validation);
  return share < 1 / 2 ? share : undefined;
}

export function startAuto(search: Search, feedback: Feedback, options: CheckedTrainOptions, totals: SplitTotals): void {
  const roles: Role[] = feedback === "stars" ? ["ranking", "rating"] : ["ranking"];
  for (const role of roles) startTry(search, firstGuess(role, options, totals), options, totals);
}

/** Gives each role its next tries. Once the climb is over, the best go on, on all users. */
export function continueAuto(search: Search, options: CheckedTrainOptions, totals: SplitTotals): void {
  const share = searchShare(totals);
  for (const role of new Set(search.trials.map(roleOf))) {
    const [best] = ranked(search, role, share, RANK_PRICE[role]);
    const validated = bestScore(best)?.count ?? 0;
    const tries = validated > 0 ? nextTries(search, role, validated, options, totals) : [];
    for (const settings of tries) startTry(search, settings, options, totals);
    if (tries.length > 0) continue;

    const finalists = ranked(search, role).slice(0, FINALISTS);
    if (finalists.length === 0) startOnAllUsers(search, best, options);
    else if (validated > 0 && !options.iterations) finalists.forEach(extendIfImproving);
  }
}

function startTry(search: Search, settings: Settings, { iterations }: CheckedTrainOptions, totals: SplitTotals): void {
  const scored = totals.counts.validation > 0;
  const milestones = scored
    ? distinctAscending(iterations ?? PROBE_MILESTONES[MODELS[settings.model].role])
    : [iterations?.[0] ?? MODELS[settings.model].defaults.iterations];
  addTrial(search, { settings, userShare: searchShare(totals) }, { scored, milestones });
}

/** The sample's item factors give it a head start, unless its number of iterations was asked for. */
function startOnAllUsers(search: Search, best: Trial, { iterations }: CheckedTrainOptions): void {
  const startFrom = iterations ? undefined : bestCheckpoint(best);
  const milestones = distinctAscending(iterations ?? PROBE_MILESTONES.rating);
  addTrial(search, { settings: best.fit.settings, startFrom }, { scored: true, milestones });
}

/** Stays with a move while it leads somewhere new from the best trial, then takes up the next. */
function nextTries(search: Search, role: Role, validated: number, options: CheckedTrainOptions, totals: SplitTotals) {
  const moves = movesFor(role, totals);
  const trials = ranked(search, role, searchShare(totals), RANK_PRICE[role]);
  for (; search.moves[role] < moves.length; search.moves[role]++) {
    const move = moves[search.moves[role]];
    const tries = neighbours(trials[0].fit.settings, move, options, totals);
    const isListed = listedValues(move, options) !== undefined;
    const tolerance = isListed ? 1 : SAME_VALUE;
    const untried = tries.filter((settings) => !trials.some(({ fit }) => alike(fit.settings, settings, tolerance)));
    if (isListed && untried.length > 0) return untried;

    // With little to validate on, the climb would only follow noise.
    if (validated < (role === "ranking" && totals.split === "time" ? USERS_AFTER_A_CUT : MIN_VALIDATION[role]))
      continue;
    const allowedSoFar = 1 + TRIES_A_MOVE * (search.moves[role] + 1);
    const room = allowedSoFar - trials.length;
    if (room > 0 && untried.length > 0) return untried.slice(0, room);
  }
  return [];
}

function alike(a: Settings, b: Settings, ratio: number): boolean {
  const close = (x = 0, y = 0) => x <= y * ratio && y <= x * ratio;
  if (a.rank !== b.rank || a.minValue !== b.minValue || a.amountPower !== b.amountPower) return false;
  return close(a.lambda, b.lambda) && close(a.alpha, b.alpha) && close(a.biasLambda, b.biasLambda);
}

function extendIfImproving(trial: Trial): void {
  const last = trial.scores[trial.scores.length - 1];
  const before = trial.scores.at(-2);
  const gain = before ? loss(roleOf(trial), before) - loss(roleOf(trial), last) : Infinity;
  const milestone = LATER_MILESTONES.find((iteration) => iteration > last.iteration);
  if (milestone && gain > LEAST_GAIN[roleOf(trial)] * (last.score ?? 0)) trial.milestones.push(milestone);
}
