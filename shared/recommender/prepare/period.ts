// How old an event is, as the share of all events that came after it. Counted so, a trend rests on as many events in a
// quiet season as in a busy one, and weights that were fitted in one hold in the other. Stray times do no harm either.
import { range } from "../../base/arrays.js";
import { keepBest } from "../../base/best.js";
import { mix } from "../../base/hash.js";
import type { Ratings } from "./merge.js";

/** Evenly spaced quantiles of some events' times, ascending. They come from a sample that does not depend on the blocks. */
export type Period = number[];

/** The times of the events with the smallest hashes, each after its hash. */
export type TimeDraws = [hash: number, time: number][];

const DRAWS = 4096;
const QUANTILES = 512;

export function ageOf(period: Period, time: number): number {
  let low = 0;
  let high = period.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (period[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return 1 - low / period.length;
}

/** How much an event of that age still counts. */
export const decay = (age: number, halfLife: number) => Math.exp((-Math.LN2 * age) / halfLife);

/** From the events in the parts up to `lastPart`. */
export function drawTimes(
  events: Ratings & { parts: Uint8Array; times: Float32Array; hashes: Uint32Array; personalRow: number },
  itemHashes: Uint32Array,
  lastPart: number,
): TimeDraws {
  const { offsets, columns, parts, times, hashes } = events;
  const best = keepBest(DRAWS);
  for (let user = 0; user < hashes.length; user++) {
    if (user === events.personalRow) continue;
    for (let i = offsets[user]; i < offsets[user + 1]; i++) {
      const score = -mix(mix(hashes[user], itemHashes[columns[i]]), times[i] / 1e6);
      if (parts[i] <= lastPart && best.wants(score)) best.add({ row: i, score });
    }
  }
  return best.take().map(({ row, score }) => [-score, times[row]]);
}

export function periodOf(blocks: TimeDraws[]): Period {
  const draws = blocks.flat().sort(([a], [b]) => a - b);
  const times = Float64Array.from(draws.slice(0, DRAWS), ([, time]) => time).sort();
  return range(QUANTILES).map((quantile) => times[Math.floor((quantile * times.length) / QUANTILES)] ?? 0);
}
