// The stretch of time that some events cover, found from a sample of them that does not depend on the blocks.
import { keepBest } from "../../base/best.js";
import { mix } from "../../base/hash.js";
import type { Ratings } from "./merge.js";

/** Ages count back from `end`, and half-lives are shares of `length`. */
export interface Period {
  end: number;
  length: number;
}

/** The times of the events with the smallest hashes, each after its hash. */
export type TimeDraws = [hash: number, time: number][];

const DRAWS = 2048;

/** How much an event at `time` still counts. */
export function decay({ end, length }: Period, time: number, halfLife: number): number {
  return time >= end ? 1 : Math.exp((Math.LN2 * (time - end)) / (halfLife * length));
}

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

/** A few times that lie far from all others, such as 1970 or 2099 for "unknown", do not stretch the period. */
export function periodOf(blocks: TimeDraws[]): Period {
  const draws = blocks.flat().sort(([a], [b]) => a - b);
  const times = Float64Array.from(draws.slice(0, DRAWS), ([, time]) => time).sort();
  if (times.length === 0) return { end: 0, length: 1 };
  const outer = Math.floor(times.length / 100);
  const low = times[outer];
  const high = times[times.length - 1 - outer];
  const margin = (high - low) / 2;
  const near = times.filter((time) => time >= low - margin && time <= high + margin);
  const end = near[near.length - 1];
  return { end, length: Math.max(1, end - near[0]) };
}
