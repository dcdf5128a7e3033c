import type { Factors } from "./factors.js";

/** Which columns each row has: those of row i lie from `offsets[i]` up to `offsets[i + 1]`, in ascending order. */
export interface SparseRows {
  offsets: Uint32Array;
  columns: Uint32Array;
}

/**
 * One least-squares problem a row, in the form that every model reduces to:
 *
 *     (S + Σ w·yyᵀ + ρI) x = Σ t·y
 *
 * The sums run over the row's entries, and y is the row of `design` that an entry's column names.
 * A row without entries is solved by zero.
 */
export interface RowSystems extends SparseRows {
  design: Factors;
  /** w ≥ 0 for each entry. Absent means 1. */
  weights?: Float32Array;
  /** t for each entry. Absent means 1. */
  targets?: Float32Array;
  /** S, the same for all rows: symmetric, `design.width` squared, row by row. Absent means 0. */
  shared?: Float64Array;
  /** ρ ≥ 0 for each row. */
  ridge: Float32Array;
  /** Makes the last coordinate a bias: it has this penalty in place of ρ, and may always be negative. */
  biasRidge?: number;
  summed?: SummedRows;
}

/** Rows whose entries were added up elsewhere, by `addRowsToSums`. They have none in the systems' own arrays. */
export interface SummedRows {
  /** Ascending. */
  rows: Uint32Array;
  /** `sumsLength` numbers for each: the upper triangle of Σ w·yyᵀ row by row, then Σ t·y, then the number of entries. */
  sums: Float32Array;
}

/** Made even, so that every row's sums are aligned to eight bytes. */
export function sumsLength(width: number): number {
  return 2 * Math.ceil((countPlace(width) + 1) / 2);
}

/** Where among a row's sums its number of entries lies. */
export function countPlace(width: number): number {
  return (width * (width + 1)) / 2 + width;
}
