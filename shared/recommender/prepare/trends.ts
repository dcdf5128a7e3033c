// What is liked now: each item's likes, counted the less the older they are.
import { addTo } from "../../kernel/add.js";
import type { RunFiles } from "../../runs/files.js";
import { getPack, putPack } from "../../store/pack.js";
import type { Events } from "./events.js";
import { LIKE } from "./opinions.js";
import { ageOf, decayByAge, type Period } from "./period.js";
import { getSplitTotals } from "./plans.js";
import { addItemCounts, type ItemCounts } from "./popularity.js";
import { lastOfEachPair } from "./select.js";
import { byHorizon, TRAIN, type Horizon } from "./split.js";

/** Each item's likes, at a long and at a short half-life. */
export interface Trends {
  slow: Float32Array;
  fast: Float32Array;
}

const SLOW_DECAY = decayByAge(1 / 16);
const FAST_DECAY = decayByAge(1 / 128);

/** Over the parts up to `lastPart`. */
export function countTrends(events: Events, lastPart: number, period: Period, items: number): Trends {
  const { columns, opinions, times } = events;
  const slow = new Float64Array(items);
  const fast = new Float64Array(items);
  // Only a user's last word on an item counts, so nobody makes a trend alone, and a return takes a purchase back.
  const { order } = lastOfEachPair(events, TRAIN, lastPart);
  for (let pair = 0; pair < order.length; pair++) {
    const i = order[pair];
    if (opinions[i] !== LIKE) continue;
    const age = ageOf(period, times[i]);
    slow[columns[i]] += SLOW_DECAY[age];
    fast[columns[i]] += FAST_DECAY[age];
  }
  return { slow: Float32Array.from(slow), fast: Float32Array.from(fast) };
}

function addTrends(total: Trends, more: Trends): Trends {
  return { slow: addTo(total.slow, more.slow), fast: addTo(total.fast, more.fast) };
}

/** One figure to order items by. The slow count settles the order of those with few likes of late. */
export function trendingScores({ slow, fast }: Trends): Float32Array {
  return fast.map((count, item) => count + slow[item] / 32);
}

export const putTrends = ({ store, keys }: RunFiles, horizon: Horizon, trends: Trends) =>
  putPack(store, keys.trends(horizon), trends);

/** Nothing without timestamps. */
export async function getTrends(files: RunFiles, horizon: Horizon): Promise<Trends | undefined> {
  if (!(await getSplitTotals(files)).periods) return undefined;
  const key = files.keys.trends(horizon);
  return files.cached(key, () => getPack<Trends>(files.store, key));
}

/** From one ScanEvents task. */
export interface BlockTrends {
  likes: ItemCounts;
  trends?: Record<Horizon, Trends>;
}

export function addBlockTrends(
  { likes, trends }: BlockTrends,
  { likes: moreLikes, trends: more }: BlockTrends,
): BlockTrends {
  return {
    likes: addItemCounts([likes, moreLikes]),
    trends: trends && more ? byHorizon((horizon) => addTrends(trends[horizon], more[horizon])) : undefined,
  };
}
