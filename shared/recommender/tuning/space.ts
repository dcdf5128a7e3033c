// Where `auto` looks: a first guess from the data's density and scale, and the moves that lead away from it.
import type { Role, Settings } from "../als/models/model.js";
import type { CheckedTrainOptions } from "../options.js";
import type { SplitTotals } from "../prepare/plans.js";
import { baseSettings } from "./grid.js";

export const AUTO_RANKS = { min: 4, max: 128 };

/** A setting, and the factor by which to try it larger and smaller. `minValue` is switched on and off instead. */
export type Move = { setting: "rank" | "lambda" | "alpha" | "biasLambda"; factor: number } | { setting: "minValue" };

/** Coarse moves first, then fine ones. */
const MOVES: Record<Role, Move[]> = {
  ranking: [
    { setting: "lambda", factor: 2.5 },
    { setting: "alpha", factor: 3 },
    { setting: "minValue" },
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

/** Above this many ratings, fine moves cost more than they bring. */
const LARGE = 5_000_000;

export function movesFor(role: Role, { counts }: SplitTotals): Move[] {
  return counts.train > LARGE ? MOVES[role].slice(0, role === "ranking" ? 4 : 3) : MOVES[role];
}

const rounded = (value: number) => Number(value.toPrecision(2));

export function firstGuess(role: Role, options: CheckedTrainOptions, totals: SplitTotals): Settings {
  const { counts, warm, scales, like, likedShare } = totals;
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
  const likedOnly = options.likedOnly ?? (likedShare >= 0.25 && likedShare < 1);
  return { ...baseSettings("ranking", options, totals), rank, lambda, alpha, minValue: likedOnly ? like : undefined };
}

/** The settings one move away. Values that the user listed take the place of a move's own. */
export function neighbours(from: Settings, move: Move, options: CheckedTrainOptions, totals: SplitTotals): Settings[] {
  if (move.setting === "minValue") {
    const free = options.likedOnly === undefined && totals.likedShare > 0 && totals.likedShare < 1;
    return free ? [{ ...from, minValue: from.minValue === undefined ? totals.like : undefined }] : [];
  }
  const { setting, factor } = move;
  const listed = options[setting];
  const value = from[setting] ?? 0;
  const steps =
    setting === "rank"
      ? [value * factor, value / factor].filter((rank) => rank >= AUTO_RANKS.min && rank <= AUTO_RANKS.max)
      : [value * factor, value / factor].map(rounded);
  // α₀ also scales the penalty, so λ moves against it, and the move tries one thing at a time.
  const lambdaWith = (alpha: number) =>
    options.lambda || !alpha ? from.lambda : rounded((from.lambda * value) / alpha) || from.lambda;
  return (listed === undefined ? steps : [listed].flat()).map((to) =>
    setting === "alpha" ? { ...from, alpha: to, lambda: lambdaWith(to) } : { ...from, [setting]: to },
  );
}
