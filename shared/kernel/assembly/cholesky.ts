// Solves Ax = b by A = UᵀU, four rows at a time.
import { scratch } from "./arena";
import { dotFour } from "./rows";
import { Write, tile } from "./tile";
import { floatAt, flush, multiplyAdd, roundUpToFour } from "./vectors";

/** A pivot below this share of its diagonal entry has lost half of its 24 bits to cancellation. */
const LEAST_PIVOT_SHARE: f32 = 1.0 / 4096;
const LEAST_PIVOT: f32 = 1e-20;
const LEAST_ENTRY: f32 = 1e-18;

/** Bytes from one row of a working matrix to the next. After A's columns come b and the overhang of a tile. */
export let pitch: usize = 0;
/** 1/Uᵢᵢ */
let inverses: usize = 0;

export function prepareCholesky(size: usize): void {
  // An odd number of cache lines spreads a column over all sets of the cache.
  pitch = (((size + 8) * 4 + 63) & ~63) | 64;
  inverses = scratch(size * 4);
}

export function cell(matrix: usize, i: usize, j: usize): usize {
  return matrix + i * pitch + j * 4;
}

/** Solves the first n equations, reading A's upper triangle and overwriting it. False if float32 is not enough. */
export function solveCholesky(x: usize, a: usize, b: usize, n: usize): bool {
  const size = roundUpToFour(n);
  // Pad with the identity, and append b as a column, which the factorisation turns into z = U⁻ᵀb.
  for (let j = n; j < size; j++) {
    for (let i: usize = 0; i <= j; i++) store<f32>(cell(a, i, j), i == j ? 1 : 0);
  }
  for (let i: usize = 0; i < size; i++) v128.store(cell(a, i, size), f32x4(i < n ? floatAt(b, i) : 0, 0, 0, 0));
  for (let i: usize = 0; i < size; i += 4) if (!factorFourRows(a, i, size)) return false;
  for (let i = size; i > 0; i -= 4) substituteFourRows(x, a, i - 4, size);
  return true;
}

function factorFourRows(a: usize, i: usize, size: usize): bool {
  const step = pitch;
  const row0 = cell(a, i, i);
  const row1 = row0 + step;
  const row2 = row1 + step;
  const row3 = row2 + step;
  const bytes = (size + 4 - i) * 4;
  const diagonal = f32x4(floatAt(row0, 0), floatAt(row1, 1), floatAt(row2, 2), floatAt(row3, 3));

  // Aᵢⱼ −= Σ Uₖᵢ·Uₖⱼ over the rows k that are done.
  const above = a + i * 4;
  if (i > 0) {
    for (let j: usize = 0; j < bytes; j += 32)
      inline.always(tile<f32>(row0 + j, step, Write.Subtract, above, above + j, step, i));
  }

  // The 4 × 4 block on the diagonal.
  const pivot0 = floatAt(row0, 0);
  const inverse0: f32 = 1 / sqrt(pivot0);
  const u01 = entry(floatAt(row0, 1) * inverse0);
  const u02 = entry(floatAt(row0, 2) * inverse0);
  const u03 = entry(floatAt(row0, 3) * inverse0);
  const pivot1 = floatAt(row1, 1) - u01 * u01;
  const inverse1: f32 = 1 / sqrt(pivot1);
  const u12 = entry((floatAt(row1, 2) - u01 * u02) * inverse1);
  const u13 = entry((floatAt(row1, 3) - u01 * u03) * inverse1);
  const pivot2 = floatAt(row2, 2) - u02 * u02 - u12 * u12;
  const inverse2: f32 = 1 / sqrt(pivot2);
  const u23 = entry((floatAt(row2, 3) - u02 * u03 - u12 * u13) * inverse2);
  const pivot3 = floatAt(row3, 3) - u03 * u03 - u13 * u13 - u23 * u23;
  const inverse3: f32 = 1 / sqrt(pivot3);
  const least = multiplyAdd<f32>(diagonal, f32x4.splat(LEAST_PIVOT_SHARE), f32x4.splat(LEAST_PIVOT));
  if (!i32x4.all_true(f32x4.gt(f32x4(pivot0, pivot1, pivot2, pivot3), least))) return false;
  v128.store(inverses + i * 4, f32x4(inverse0, inverse1, inverse2, inverse3));

  // The same elimination along the four rows.
  for (let j: usize = 0; j < bytes; j += 16) {
    const u0 = finish(row0 + j, v128.load(row0 + j), inverse0);
    const u1 = finish(row1 + j, less(v128.load(row1 + j), u01, u0), inverse1);
    const u2 = finish(row2 + j, less(less(v128.load(row2 + j), u02, u0), u12, u1), inverse2);
    finish(row3 + j, less(less(less(v128.load(row3 + j), u03, u0), u13, u1), u23, u2), inverse3);
  }
  return true;
}

function entry(value: f32): f32 {
  return abs(value) < LEAST_ENTRY ? 0 : value;
}

/** a − factor·b */
function less(a: v128, factor: f32, b: v128): v128 {
  return multiplyAdd<f32>(f32x4.splat(-factor), b, a);
}

function finish(out: usize, values: v128, inverse: f32): v128 {
  const u = flush(f32x4.mul(values, f32x4.splat(inverse)), LEAST_ENTRY);
  v128.store(out, u);
  return u;
}

/** xᵢ = (zᵢ − Σ Uᵢⱼ·xⱼ) / Uᵢᵢ over j > i. */
function substituteFourRows(x: usize, u: usize, i: usize, size: usize): void {
  const row0 = cell(u, i, i);
  const row1 = row0 + pitch;
  const row2 = row1 + pitch;
  const row3 = row2 + pitch;
  const z = size - i;
  const known = inline.always(dotFour(x + i * 4 + 16, row0 + 16, row1 + 16, row2 + 16, row3 + 16, z * 4 - 16));
  const rest = f32x4.sub(f32x4(floatAt(row0, z), floatAt(row1, z), floatAt(row2, z), floatAt(row3, z)), known);
  const x3 = f32x4.extract_lane(rest, 3) * floatAt(inverses, i + 3);
  const x2 = (f32x4.extract_lane(rest, 2) - floatAt(row2, 3) * x3) * floatAt(inverses, i + 2);
  const x1 = (f32x4.extract_lane(rest, 1) - floatAt(row1, 3) * x3 - floatAt(row1, 2) * x2) * floatAt(inverses, i + 1);
  const rest0 = f32x4.extract_lane(rest, 0) - floatAt(row0, 3) * x3 - floatAt(row0, 2) * x2 - floatAt(row0, 1) * x1;
  v128.store(x + i * 4, f32x4(rest0 * floatAt(inverses, i), x1, x2, x3));
}
