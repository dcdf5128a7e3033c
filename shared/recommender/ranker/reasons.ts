// Why items are in a user's list: for each, the signal that lifts it most above the user's other candidates.
import { descending, sum } from "../../base/arrays.js";
import type { Ranking } from "./order.js";
import { signalsFor, weightsInOrder } from "./signals/index.js";
import { popular } from "./signals/popular.js";
import type { Signal } from "./signals/signal.js";
import { taste } from "./signals/taste.js";
import { trending } from "./signals/trending.js";

export interface Reason {
  signal: Signal;
  /** The user's own item that led to it. */
  cause?: number;
}

/** For the first user of the ranking. */
export function reasonsFor(ranking: Ranking, items: Uint32Array): Reason[] {
  const { ranker, batch } = ranking;
  if (!ranking.isBlended(0)) {
    const counts = ranking.countsFor(0);
    if (counts)
      return Array.from(items, () => ({ signal: ranker.trends && counts !== ranker.likes ? trending : popular }));
    const { cause } = taste.examine(ranker, batch)(0);
    return Array.from(items, (item) => ({ signal: taste, cause: cause?.(item) }));
  }

  const candidates = ranking.candidatesOf(0);
  const signals = signalsFor(ranker);
  const lifts = signals.map((signal, i) => {
    const { measure } = candidates.evidence[i];
    const weights = weightsInOrder([signal], ranker.weights);
    const usual = measure(candidates.items).map((values) => sum(values) / (values.length || 1));
    const features = measure(items);
    return Array.from(items, (_, place) => {
      const added = weights.map((weight, k) => weight * (features[k][place] - usual[k]));
      // An item that gains by being little known is not listed because it is popular.
      const speaksFor = signal.reason && added.some((gain, k) => gain > 0 && weights[k] > 0);
      return speaksFor ? sum(added) : -Infinity;
    });
  });
  return Array.from(items, (item, place) => {
    const [strongest] = descending(lifts.map((lift) => Math.max(0, lift[place])));
    return { signal: signals[strongest], cause: candidates.evidence[strongest].cause?.(item) };
  });
}
