import { countBelow } from "../base/arrays.js";
import type { SparseRows } from "./systems.js";

export function columnsOf({ offsets, columns }: SparseRows, row: number): Uint32Array {
  return columns.subarray(offsets[row], offsets[row + 1]);
}

/** A copy of the given rows, in the given order. */
export function pickSparseRows(sparse: SparseRows, rows: ArrayLike<number>): SparseRows {
  const offsets = new Uint32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++)
    offsets[i + 1] = offsets[i] + sparse.offsets[rows[i] + 1] - sparse.offsets[rows[i]];
  const columns = new Uint32Array(offsets[rows.length]);
  for (let i = 0; i < rows.length; i++) columns.set(columnsOf(sparse, rows[i]), offsets[i]);
  return { offsets, columns };
}

export function includes(ascending: Uint32Array, value: number): boolean {
  return ascending[countBelow(ascending, value)] === value;
}

/** The first `n` of `order` that are not among the ascending `seen`. */
export function firstUnseen(order: Uint32Array, seen: Uint32Array, n: number): number[] {
  const unseen: number[] = [];
  for (let i = 0; i < order.length && unseen.length < n; i++) if (!includes(seen, order[i])) unseen.push(order[i]);
  return unseen;
}

export function rowLengths({ offsets }: SparseRows): Uint32Array {
  return offsets.subarray(1).map((end, row) => end - offsets[row]);
}

export function noColumns(rows: number): SparseRows {
  return { offsets: new Uint32Array(rows + 1), columns: new Uint32Array() };
}
