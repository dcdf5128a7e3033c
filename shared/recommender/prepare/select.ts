// A user and an item may have several entries: side by side, in the order of their parts, each with the value that the
// pair's events had merged to by then. So the last one stands for them all, and no part depends on a later one.
import { take, type NumberArray } from "../../base/arrays.js";
import type { Ratings } from "./merge.js";
import { TRAIN } from "./split.js";

type PartedRatings = Ratings & { parts: Uint8Array };

/** Some entries of each row: those of row i are at `order[offsets[i]]` up to `order[offsets[i + 1]]`. */
export interface Selection {
  offsets: Uint32Array;
  order: Uint32Array;
}

/** The last of each pair's events in each part. */
export function lastOfEachPart({ offsets, columns, parts }: PartedRatings): Selection {
  const kept = new Uint32Array(columns.length);
  const keptOffsets = new Uint32Array(offsets.length);
  let count = 0;
  for (let row = 0; row + 1 < offsets.length; row++) {
    const end = offsets[row + 1];
    for (let i = offsets[row]; i < end; i++) {
      if (i + 1 === end || columns[i + 1] !== columns[i] || parts[i + 1] !== parts[i]) kept[count++] = i;
    }
    keptOffsets[row + 1] = count;
  }
  return { offsets: keptOffsets, order: kept.subarray(0, count) };
}

/** The positions of each pair's last entry in the parts from `firstPart` to `lastPart`, if it is at least `minValue`. */
export function lastOfEachPair(
  { offsets, columns, values, parts }: PartedRatings,
  firstPart: number,
  lastPart: number,
  minValue = -Infinity,
): Selection {
  const kept = new Uint32Array(columns.length);
  const keptOffsets = new Uint32Array(offsets.length);
  const least = Math.fround(minValue);
  let count = 0;
  for (let row = 0; row + 1 < offsets.length; row++) {
    const end = offsets[row + 1];
    for (let i = offsets[row]; i < end; i++) {
      if (i + 1 < end && columns[i + 1] === columns[i] && parts[i + 1] <= lastPart) continue;
      kept[count] = i;
      count += Number(parts[i] >= firstPart) & Number(parts[i] <= lastPart) & Number(values[i] >= least);
    }
    keptOffsets[row + 1] = count;
  }
  return { offsets: keptOffsets, order: kept.subarray(0, count) };
}

/** Those entries as ratings, one for each pair. */
export function selectRatings(ratings: PartedRatings, firstPart: number, lastPart: number, minValue?: number): Ratings {
  const { columns, values } = ratings;
  const { offsets, order } = lastOfEachPair(ratings, firstPart, lastPart, minValue);
  return { offsets, columns: selected(columns, order), values: selected(values, order) };
}

/** The entries of a selection, which are not copied where it has them all. */
export function selected<T extends NumberArray>(entries: T, order: Uint32Array): T {
  return order.length === entries.length ? entries : take(entries, order);
}

export function hasTraining({ offsets, parts }: PartedRatings, row: number): boolean {
  for (let i = offsets[row]; i < offsets[row + 1]; i++) if (parts[i] === TRAIN) return true;
  return false;
}
