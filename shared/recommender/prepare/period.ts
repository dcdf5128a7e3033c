// How old an event is, as the share of all events that came after it. Counted so, a trend rests on as many events in a
// quiet season as in a busy one, and weights that were fitted in one hold in the other. Stray times do no harm either.
import { range } from "../../base/arrays.js";
import { keepBest } from "../../base/best.js";
import { mix } from "../../base/hash.js";
import type { Ratings } from "./merge.js";
import { byHorizon, HORIZONS, LAST_PART, type Horizon } from "./split.js";

/** Evenly spaced quantiles of some events' times, ascending. They come from a sample that does not depend on the blocks. */
export type Period = number[];

/** The times of the events with the smallest hashes, each after its hash. */
export type TimeDraws = [hash: number, time: number][];

const DRAWS = 4096;
/** A power of two. */
const QUANTILES = 512;

/** How many of the quantiles come after the time. The search has no branches, which could not be predicted. */
export function ageOf(period: Period, time: number): number {
  let reached = 0;
  for (let step = QUANTILES >> 1; step > 0; step >>= 1) reached += step & -Number(period[reached + step - 1] <= time);
  return QUANTILES - reached - Number(period[reached] <= time);
}

/** How much an event of each age still counts. The half-life is a share of all events. */
export function decayByAge(halfLife: number): Float64Array {
  return Float64Array.from(range(QUANTILES + 1), (age) => Math.exp((-Math.LN2 * (age / QUANTILES)) / halfLife));
}

/** For each horizon, from the events in the parts that it takes in. */
export function drawTimes(
  events: Ratings & { parts: Uint8Array; times: Float32Array; hashes: Uint32Array; personalRow: number },
  itemHashes: Uint32Array,
): Record<Horizon, TimeDraws> {
  const { offsets, columns, parts, times, hashes } = events;
  const best = byHorizon(() => keepBest(DRAWS));
  const { wants } = best.train;
  for (let user = 0; user < hashes.length; user++) {
    if (user === events.personalRow) continue;
    for (let i = offsets[user]; i < offsets[user + 1]; i++) {
      const score = -mix(mix(hashes[user], itemHashes[columns[i]]), times[i] / 1e6);
      // What is too low among the training events is too low among more.
      if (!wants(score)) continue;
      for (const horizon of HORIZONS) if (parts[i] <= LAST_PART[horizon]) best[horizon].add({ row: i, score });
    }
  }
  return byHorizon((horizon) => best[horizon].take().map(({ row, score }) => [-score, times[row]]));
}

export function periodOf(blocks: TimeDraws[]): Period {
  const draws = blocks.flat().sort(([a], [b]) => a - b);
  const times = Float64Array.from(draws.slice(0, DRAWS), ([, time]) => time).sort();
  return range(QUANTILES).map((quantile) => times[Math.floor((quantile * times.length) / QUANTILES)] ?? 0);
}
