// The system being solved, (S + Σ w·yyᵀ + ρI) x = Σ t·y: what all rows have in common, and the current row.
import { scratch } from "./arena";
import { roundUpToFour, setWord, wordAt } from "./vectors";

/** Entries are taken this many at a time, so that their rows stay in the first-level cache while they are used. */
export const CHUNK: usize = 64;
/** Sums run over a chunk, then over a section's chunks, then over sections, so rounding stays small in a long row. */
export const SECTION: usize = 64 * CHUNK;

export let width: usize = 0;
/** The width with its padding. */
export let size: usize = 0;
export let rowBytes: usize = 0;
export let hasBias = false;
let biasRidge: f32 = 0;
/** S, as a matrix of `size` rows of `rowBytes`, or 0. */
export let shared: usize = 0;
let design: usize = 0;
export let zeroRow: usize = 0;

/** The arrays of the batch. Those of entries begin with entry number `firstEntry`. */
let offsets: usize = 0;
let firstEntry: usize = 0;
let batchColumns: usize = 0;
let batchWeights: usize = 0;
let batchTargets: usize = 0;

export let count: usize = 0;
/** Whether the row came as sums, and so has no entries to go through: see sums.ts. */
export let summed = false;
/** The address of each entry's y, and then of `zeroRow` up to a multiple of four. */
export let rows: usize = 0;
/** Each entry's w, or 0 where all are 1. */
export let weights: usize = 0;
export let targets: usize = 0;
export let ridge: f32 = 0;
/** The penalty of the last coordinate. */
export let lastRidge: f32 = 0;

/** A negative `bias` says that there is none. */
export function setShape(columns: usize, bias: f32): void {
  width = columns;
  size = roundUpToFour(width);
  rowBytes = size * 4;
  hasBias = bias >= 0;
  biasRidge = bias;
  zeroRow = scratch(rowBytes);
}

export function setMatrices(designMatrix: usize, sharedMatrix: usize): void {
  design = designMatrix;
  shared = sharedMatrix;
}

/** `room` holds the addresses of the longest row. */
export function setBatch(rowOffsets: usize, first: usize, columns: usize, w: usize, t: usize, room: usize): void {
  offsets = rowOffsets;
  firstEntry = first;
  batchColumns = columns;
  batchWeights = w;
  batchTargets = t;
  rows = room;
}

export function setSummedRow(entries: usize, rho: f32): void {
  count = entries;
  summed = true;
  weights = 0;
  setRidge(rho);
}

function setRidge(rho: f32): void {
  ridge = rho;
  lastRidge = hasBias ? biasRidge : rho;
}

/** Makes one row of the batch the current row. */
export function selectRow(row: usize, rho: f32): void {
  const at = (wordAt(offsets, row) - firstEntry) * 4;
  const entries = wordAt(offsets, row + 1) - wordAt(offsets, row);
  const columns = batchColumns + at;
  count = entries;
  summed = false;
  weights = batchWeights ? batchWeights + at : 0;
  targets = batchTargets + at;
  setRidge(rho);
  const base = i32x4.splat(i32(design));
  const step = i32x4.splat(i32(rowBytes));
  const list = rows;
  for (let k: usize = 0; k < entries * 4; k += 16) {
    v128.store(list + k, i32x4.add(base, i32x4.mul(v128.load(columns + k), step)));
  }
  v128.store(list + entries * 4, i32x4.splat(i32(zeroRow)));
}

/** The addresses of `length` rows that lie `step` bytes apart. */
export function listRows(list: usize, first: usize, step: usize, length: usize): usize {
  for (let i: usize = 0; i < length; i++) setWord(list, i, first + i * step);
  return list;
}

export function rowOf(entry: usize): usize {
  return wordAt(rows, entry);
}
