// Cutting, joining and turning sparse ratings. Plain loops, because they run over every rating.
import { concat, runningTotals, tally } from "../../base/arrays.js";
import type { Ratings } from "../prepare/merge.js";

/** The rows from `start` up to but not including `end`. */
export function sliceRatings({ offsets, columns, values }: Ratings, start: number, end: number): Ratings {
  const first = offsets[start];
  return {
    offsets: offsets.subarray(start, end + 1).map((offset) => offset - first),
    columns: columns.subarray(first, offsets[end]),
    values: values.subarray(first, offsets[end]),
  };
}

/** The rows of each, one after another. */
export function stackRatings(parts: Ratings[]): Ratings {
  const starts = runningTotals(parts.map(({ columns }) => columns.length));
  const ends = parts.map(({ offsets }, part) => offsets.subarray(1).map((offset) => offset + starts[part]));
  return {
    offsets: concat([Uint32Array.of(0), ...ends]),
    columns: concat(parts.map(({ columns }) => columns)),
    values: concat(parts.map(({ values }) => values)),
  };
}

/** A row for each column: column c becomes row c, or row `order.indexOf(c)`. */
export function transpose({ offsets, columns, values }: Ratings, columnCount: number, order?: Uint32Array): Ratings {
  const counts = tally(columns, columnCount);
  const turnedOffsets = new Uint32Array(columnCount + 1);
  const turnedColumns = new Uint32Array(columns.length);
  const turnedValues = new Float32Array(columns.length);
  const next = new Uint32Array(columnCount);
  for (let row = 0; row < columnCount; row++) {
    const column = order ? order[row] : row;
    next[column] = turnedOffsets[row];
    turnedOffsets[row + 1] = turnedOffsets[row] + counts[column];
  }
  for (let row = 0; row + 1 < offsets.length; row++) {
    const end = offsets[row + 1];
    for (let entry = offsets[row]; entry < end; entry++) {
      const place = next[columns[entry]]++;
      turnedColumns[place] = row;
      turnedValues[place] = values[entry];
    }
  }
  return { offsets: turnedOffsets, columns: turnedColumns, values: turnedValues };
}
