import type { Factors } from "../../../kernel/factors.js";
import type { RowSystems } from "../../../kernel/systems.js";
import type { Ratings } from "../../prepare/merge.js";
import type { Scale } from "../../prepare/scale.js";

export const MODEL_NAMES = ["explicit", "biased", "implicit", "ranking"] as const;
export type ModelName = (typeof MODEL_NAMES)[number];

/** All that defines a model, but for how long it is trained. */
export interface Settings {
  model: ModelName;
  rank: number;
  lambda: number;
  /** α for `implicit`, α₀ for `ranking`. */
  alpha?: number;
  /** For `biased`: the power ν of a row's count in its penalty, and the penalty on its bias. */
  nu?: number;
  biasLambda?: number;
  /** For `ranking` on counts: an amount weighs (log(1 + amount) ÷ log(1 + `usualAmount`)) to this power. */
  amountPower?: number;
  usualAmount?: number;
  /** Ratings below this are left out of training. */
  minValue?: number;
  nonnegative?: boolean;
}

/** What a model makes of the ratings alone. It depends on no setting but α, so fits share it across iterations. */
export interface Terms extends Pick<RowSystems, "weights" | "targets"> {
  /** The n of each row's penalty. */
  counts: Uint32Array;
}

/** The side that is held fixed. */
export interface OtherSide {
  /** The rows that the ratings' columns name. */
  factors: Factors;
  /** YᵀY over all its rows, for a model that asks for it. */
  gram: Float64Array;
  /** N: how many of all its rows have ratings. */
  active: number;
}

export interface Model {
  /** `rating` models predict values and are compared by RMSE; `ranking` models only order items, and go by NDCG. */
  role: Role;
  defaults: Omit<Settings, "model"> & { iterations: number };
  /** Whether a row ends with its bias. Predictions then add the mean and both biases, and keep to the scale. */
  hasBias: boolean;
  usesGram: boolean;
  /** Whether larger values count for more in the fit. */
  weighsByValue?: true;
  /** The users' first factors: random directions of this length, with or without negative coordinates. */
  start(scale: Scale): { length: number; signed: boolean };
  terms(ratings: Ratings, settings: Settings): Terms;
  systems(ratings: Ratings & Terms, other: OtherSide, settings: Settings, scale: Scale): RowSystems;
}

export const ROLES = ["ranking", "rating"] as const;
export type Role = (typeof ROLES)[number];

export function ridgeBy(counts: Uint32Array, penalty: (count: number) => number): Float32Array {
  const ridge = new Float32Array(counts.length);
  for (let row = 0; row < counts.length; row++) ridge[row] = penalty(counts[row]);
  return ridge;
}
