// Where `auto` looks: a first guess from the data's density and scale, and the moves that lead away from it.
import type { Role, Settings } from "../als/models/model.js";
import type { CheckedTrainOptions } from "../options.js";
import type { SplitTotals } from "../prepare/plans.js";
import { looksAhead } from "../prepare/split.js";
import { baseSettings } from "./grid.js";

export const AUTO_RANKS = { min: 4, max: 128 };
/** For lists that look ahead, other signals tell what a higher rank would, and a higher α₀ only imitates popularity. */
const LOOKING_AHEAD = { rank: 64, alpha: 1 };
/** Amounts always count for something. */
const AMOUNT_POWERS = { min: 0.5, max: 2 };

/** A setting, and the factor by which to try it larger and smaller. `minValue` goes between liked and not disliked instead. */
export type Move =
  { setting: "rank" | "lambda" | "alpha" | "biasLambda" | "amountPower"; factor: number } | { setting: "minValue" };

/** Coarse moves first, then fine ones. */
const MOVES: Record<Role, Move[]> = {
  ranking: [
    { setting: "lambda", factor: 2.5 },
    { setting: "alpha", factor: 3 },
    { setting: "minValue" },
    { setting: "amountPower", factor: 2 },
    { setting: "rank", factor: 2 },
    { setting: "lambda", factor: 1.5 },
    { setting: "alpha", factor: 1.7 },
  ],
  rating: [
    { setting: "lambda", factor: 1.4 },
    { setting: "biasLambda", factor: 3 },
    { setting: "rank", factor: 2 },
    { setting: "lambda", factor: 1.18 },
  ],
};

/** Above this many ratings, in which a user or an item counts as ROW_WORK, fine moves cost more than they bring. */
const LARGE = 1_500_000;
const ROW_WORK = 60;

export function movesFor(role: Role, { counts, warm, usualAmount }: SplitTotals): Move[] {
  const moves = MOVES[role].filter(({ setting }) => setting !== "amountPower" || usualAmount !== undefined);
  const isLarge = counts.train + ROW_WORK * (warm.users + warm.items) > LARGE;
  return isLarge ? moves.slice(0, moves.findIndex(({ setting }) => setting === "rank") + 1) : moves;
}

const rounded = (value: number) => Number(value.toPrecision(2));

export function firstGuess(role: Role, options: CheckedTrainOptions, totals: SplitTotals): Settings {
  const { counts, warm, scales, like, likedShare, usualAmount } = totals;
  // A factor takes a few ratings of each user and item to learn.
  const perRow = counts.train / (warm.users + warm.items);
  const fitting = 2 ** Math.round(Math.log2(perRow));
  const rank = options.rank?.[0] ?? Math.min(role === "ranking" ? 64 : 32, Math.max(16, fitting));
  if (role === "rating") {
    // Squared errors grow with the square of the scale and squared factors only with the scale, so λ follows it.
    const lambda = options.lambda?.[0] ?? rounded(1.15 * (scales.train.deviation || 1));
    return { ...baseSettings("biased", options, totals), rank, lambda };
  }
  const side = Math.sqrt(warm.users * warm.items);
  const alpha = options.alpha?.[0] ?? rounded(Math.min(0.5, Math.max(0.01, (2.1 * Math.sqrt(counts.train)) / side)));
  // λα₀√(UI) is about what the penalty takes off each singular value of the ratings. Those of mere noise go with the
  // root of the ratings a row, and a penalty far above them leaves nothing but popularity.
  const lambda = options.lambda?.[0] ?? rounded(Math.min(0.1, (1.6 * Math.sqrt(perRow)) / (alpha * side)));
  const settings = { ...baseSettings("ranking", options, totals), rank, lambda, alpha };
  if (options.likedOnly === undefined && likedShare >= 0.25) settings.minValue = like;
  return usualAmount === undefined ? settings : { ...settings, amountPower: 1, usualAmount };
}

/** The values that the user listed for a setting. */
export function listedValues({ setting }: Move, options: CheckedTrainOptions): number[] | undefined {
  const listed = setting === "minValue" || setting === "amountPower" ? undefined : options[setting];
  return listed === undefined ? undefined : [listed].flat();
}

/** The settings one move away. Values that the user listed take the place of a move's own. */
export function neighbours(from: Settings, move: Move, options: CheckedTrainOptions, totals: SplitTotals): Settings[] {
  if (move.setting === "minValue") {
    const { like, neutral, likedShare, dislikedShare } = totals;
    const makesADifference = likedShare > 0 && likedShare + dislikedShare < 1 - 1e-9;
    if (options.likedOnly !== undefined || !makesADifference) return [];
    return [{ ...from, minValue: from.minValue === like ? neutral : like }];
  }
  const { setting, factor } = move;
  const value = from[setting] ?? 0;
  const isAhead = from.model === "ranking" && looksAhead(totals.split);
  const steps = [value * factor, value / factor]
    .map((step) => (setting === "rank" ? step : rounded(step)))
    .filter((step) => isWithinBounds(setting, step, isAhead));
  // α₀ also scales the penalty, so λ moves against it, and the move tries one thing at a time.
  const lambdaWith = (alpha: number) =>
    options.lambda || !alpha ? from.lambda : rounded((from.lambda * value) / alpha) || from.lambda;
  return (listedValues(move, options) ?? steps).map((to) =>
    setting === "alpha" ? { ...from, alpha: to, lambda: lambdaWith(to) } : { ...from, [setting]: to },
  );
}

function isWithinBounds(setting: Move["setting"], value: number, isAhead: boolean): boolean {
  if (isAhead && (setting === "rank" || setting === "alpha") && value > LOOKING_AHEAD[setting]) return false;
  const bounds = setting === "rank" ? AUTO_RANKS : setting === "amountPower" ? AMOUNT_POWERS : undefined;
  return !bounds || (value >= bounds.min && value <= bounds.max);
}
