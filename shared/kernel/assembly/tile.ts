// The one matrix product of the kernel, behind Gram matrices, Cholesky and scoring.
import { multiplyAdd } from "./vectors";

export enum Write {
  Replace,
  Add,
  Subtract,
}

function write<T>(out: usize, left: v128, right: v128, how: Write): void {
  if (how == Write.Add) {
    left = v128.add<T>(v128.load(out), left);
    right = v128.add<T>(v128.load(out, 16), right);
  } else if (how == Write.Subtract) {
    left = v128.sub<T>(v128.load(out), left);
    right = v128.sub<T>(v128.load(out, 16), right);
  }
  v128.store(out, left);
  v128.store(out, right, 16);
}

/**
 * Writes Σ aₖbₖᵀ to a tile of four rows by two vectors. aₖ is four numbers and bₖ two vectors, and each lies `step`
 * bytes after the last. Eight sums and six operands are as many as the registers of x86 hold.
 */
export function tile<T>(out: usize, pitch: usize, how: Write, a: usize, b: usize, step: usize, depth: usize): void {
  inline.always(tileOfRows<T>(out, pitch, how, a, step, depth, 0, b - a, false));
}

/** The same where aₖ and bₖ lie `aAt` and `bAt` bytes into row k. If the rows are `listed`, `rows` holds their addresses. */
function tileOfRows<T>(
  out: usize,
  pitch: usize,
  how: Write,
  rows: usize,
  step: usize,
  depth: usize,
  aAt: usize,
  bAt: usize,
  listed: bool,
): void {
  const zero = f32x4.splat(0);
  // prettier-ignore
  let left0 = zero, left1 = zero, left2 = zero, left3 = zero, right0 = zero, right1 = zero, right2 = zero, right3 = zero;
  for (const end = rows + depth * step; rows != end; rows += step) {
    const row = listed ? load<usize>(rows) : rows;
    const a = row + aAt;
    const left = v128.load(row + bAt);
    const right = v128.load(row + bAt, 16);
    const a0 = v128.load_splat<T>(a);
    left0 = multiplyAdd<T>(a0, left, left0);
    right0 = multiplyAdd<T>(a0, right, right0);
    const a1 = v128.load_splat<T>(a, sizeof<T>());
    left1 = multiplyAdd<T>(a1, left, left1);
    right1 = multiplyAdd<T>(a1, right, right1);
    const a2 = v128.load_splat<T>(a, 2 * sizeof<T>());
    left2 = multiplyAdd<T>(a2, left, left2);
    right2 = multiplyAdd<T>(a2, right, right2);
    const a3 = v128.load_splat<T>(a, 3 * sizeof<T>());
    left3 = multiplyAdd<T>(a3, left, left3);
    right3 = multiplyAdd<T>(a3, right, right3);
  }
  inline.always(write<T>(out, left0, right0, how));
  inline.always(write<T>(out + pitch, left1, right1, how));
  inline.always(write<T>(out + 2 * pitch, left2, right2, how));
  inline.always(write<T>(out + 3 * pitch, left3, right3, how));
}

/**
 * Writes the upper triangle of AᵀB, in whole tiles, where A and B have `depth` rows of `size` numbers. The rows of all
 * three matrices are `pitch` bytes apart, which must leave room for the last tile of a row to overhang.
 */
export function upperProduct<T>(
  out: usize,
  pitch: usize,
  how: Write,
  a: usize,
  b: usize,
  size: usize,
  depth: usize,
): void {
  for (let i: usize = 0; i < size; i += 4) {
    const diagonal = i * sizeof<T>();
    for (let j = diagonal; j < size * sizeof<T>(); j += 32) {
      inline.always(tile<T>(out + i * pitch + j, pitch, how, a + diagonal, b + j, pitch, depth));
    }
  }
}

/** The same for AᵀA, where `rows` holds the addresses of A's rows. What lies after a row goes to the overhang. */
export function upperProductOfListed(
  out: usize,
  pitch: usize,
  how: Write,
  rows: usize,
  size: usize,
  depth: usize,
): void {
  for (let i: usize = 0; i < size; i += 4) {
    for (let j = i * 4; j < size * 4; j += 32) {
      inline.always(tileOfRows<f32>(out + i * pitch + j, pitch, how, rows, 4, depth, i * 4, j, true));
    }
  }
}
