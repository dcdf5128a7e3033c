import { concat, sum } from "../base/arrays.js";

/** A matrix with one row a user or an item. Rows are `stride(width)` floats apart, and the padding is zero. */
export interface Factors {
  rows: number;
  width: number;
  values: Float32Array;
}

/** Rows are padded to whole SIMD vectors of four floats. */
export function stride(width: number): number {
  return (width + 3) & ~3;
}

export function zeroFactors(rows: number, width: number): Factors {
  return { rows, width, values: new Float32Array(rows * stride(width)) };
}

/** A view of one row, without its padding. */
export function rowOf({ width, values }: Factors, row: number): Float32Array {
  const start = row * stride(width);
  return values.subarray(start, start + width);
}

/** A view of the rows from `start` up to but not including `end`. */
export function sliceRows({ width, values }: Factors, start: number, end: number): Factors {
  return { rows: end - start, width, values: values.subarray(start * stride(width), end * stride(width)) };
}

/** The rows of each, one after another. There must be at least one matrix. */
export function stackRows(parts: Factors[]): Factors {
  const values = concat(parts.map(({ values }) => values));
  return { rows: sum(parts.map(({ rows }) => rows)), width: parts[0].width, values };
}

/** A copy of the given rows, in the given order. */
export function pickRows(factors: Factors, rows: ArrayLike<number>): Factors {
  const picked = zeroFactors(rows.length, factors.width);
  for (let i = 0; i < rows.length; i++) picked.values.set(rowOf(factors, rows[i]), i * stride(factors.width));
  return picked;
}

/** The dot product of the first `length` coordinates of two rows of equal width. */
export function dotRows(a: Factors, aRow: number, b: Factors, bRow: number, length = a.width): number {
  const aStart = aRow * stride(a.width);
  const bStart = bRow * stride(b.width);
  let dot = 0;
  for (let k = 0; k < length; k++) dot += a.values[aStart + k] * b.values[bStart + k];
  return dot;
}

/** A copy of the first `width` coordinates of each row, scaled to unit length. A row of zeros stays zero. */
export function unitRows(factors: Factors, width = factors.width): Factors {
  const unit = zeroFactors(factors.rows, width);
  for (let row = 0; row < factors.rows; row++) {
    const length = Math.sqrt(dotRows(factors, row, factors, row, width)) || 1;
    const from = row * stride(factors.width);
    const to = row * stride(width);
    for (let k = 0; k < width; k++) unit.values[to + k] = factors.values[from + k] / length;
  }
  return unit;
}

/** A row of zeros says nothing of a user's or an item's kind: it had no ratings to learn from. */
export function isZeroRow(factors: Factors, row: number): boolean {
  return dotRows(factors, row, factors, row) === 0;
}
