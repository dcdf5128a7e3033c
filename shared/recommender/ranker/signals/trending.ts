import { evidenceFromCounts } from "./popular.js";
import type { Signal } from "./signal.js";

/** How many users have liked the item lately. */
export const trending: Signal = {
  name: "trending",
  features: { slowTrend: 0.05, slowTrendShare: 0, fastTrend: 0.1, fastTrendShare: 0 },
  appliesTo: ({ trends }) => trends !== undefined,
  examine(knowledge, batch) {
    const { trends } = knowledge;
    return evidenceFromCounts(knowledge, batch, trends ? [trends.slow, trends.fast] : []);
  },
  reason: () => "Trending now",
};
