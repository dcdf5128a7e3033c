import { distaste } from "./distaste.js";
import { follows } from "./follows.js";
import { popular } from "./popular.js";
import { predictedRating } from "./predicted-rating.js";
import { recentTaste } from "./recent-taste.js";
import { repeats } from "./repeats.js";
import type { Knowledge, Signal } from "./signal.js";
import { taste } from "./taste.js";
import { trending } from "./trending.js";

const SIGNALS = [taste, recentTaste, follows, popular, trending, repeats, predictedRating, distaste];

/** The weight of each feature, by its name. */
export type Weights = Record<string, number>;

export function signalsFor(knowledge: Knowledge): Signal[] {
  return SIGNALS.filter((signal) => signal.appliesTo(knowledge));
}

export const featuresOf = (signals: Pick<Signal, "features">[]) =>
  signals.flatMap(({ features }) => Object.keys(features));

/** In the order of the features. One that a stored model does not name has no weight. */
export function weightsInOrder(signals: Signal[], weights: Weights): number[] {
  return featuresOf(signals).map((feature) => weights[feature] ?? 0);
}
