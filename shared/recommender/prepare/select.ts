// Picks the ratings of some parts of the split out of a block.
import { take } from "../../base/arrays.js";
import type { Block } from "./blocks.js";
import type { Ratings } from "./merge.js";
import { TRAIN } from "./split.js";

/** The ratings in the parts from `firstPart` to `lastPart` that are at least `minValue`. */
export function selectRatings(
  { offsets, columns, values, parts }: Ratings & Pick<Block, "parts">,
  firstPart: number,
  lastPart: number,
  minValue = -Infinity,
): Ratings {
  const kept = new Uint32Array(columns.length);
  const keptOffsets = new Uint32Array(offsets.length);
  const least = Math.fround(minValue);
  let count = 0;
  for (let row = 0; row + 1 < offsets.length; row++) {
    for (let i = offsets[row]; i < offsets[row + 1]; i++) {
      kept[count] = i;
      count += Number(parts[i] >= firstPart) & Number(parts[i] <= lastPart) & Number(values[i] >= least);
    }
    keptOffsets[row + 1] = count;
  }
  if (count === columns.length) return { offsets, columns, values };
  const order = kept.subarray(0, count);
  return { offsets: keptOffsets, columns: take(columns, order), values: take(values, order) };
}

export function hasTraining({ offsets, parts }: Block, row: number): boolean {
  return parts.subarray(offsets[row], offsets[row + 1]).includes(TRAIN);
}
