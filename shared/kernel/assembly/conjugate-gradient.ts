// Conjugate gradient, which never forms A: a step costs two passes over the row's y's, and with an S one over M⁻¹.
import { scratch } from "./arena";
import { pitch } from "./cholesky";
import { matrix, rightSide } from "./direct";
import { chooseShift, precondition, preconditions, preparePreconditioner, shift } from "./preconditioner";
import { addCombination, dotEach } from "./rows";
import {
  CHUNK,
  SECTION,
  count,
  lastRidge,
  listRows,
  ridge,
  rowBytes,
  rows,
  selectRow,
  shared,
  size,
  summed,
  targets,
  weights,
  width,
} from "./system";
import { addScaled, clear, dot, floatAt, multiplyEach, scale, setFloat } from "./vectors";

const WARM_STEPS = 3;
/** These come closer to the solution than three plain steps do. */
const PRECONDITIONED_STEPS = 2;
const COLD_STEPS = 32;
/** The relative error of x at which a run stops early. */
const WARM_TOLERANCE: f32 = 1e-5;
const COLD_TOLERANCE: f32 = 1e-3;
/** Where A's curvature varies by more than this, rounding error in its steep directions drowns the flat ones. */
const LEAST_CURVATURE_SHARE: f32 = 1e-5;

let residual: usize = 0;
let direction: usize = 0;
let product: usize = 0;
/** z = M⁻¹r, and Mp. */
let adjusted: usize = 0;
let image: usize = 0;
let sectionSum: usize = 0;
/** y·v and w(y·v) for the entries of a chunk. */
let dots: usize = 0;
let weightedDots: usize = 0;
/** The addresses of the rows of S, and of those of Σ w·yyᵀ where the row came as sums. */
let sharedRows: usize = 0;
let summedRows: usize = 0;
/** The least entry on S's diagonal. */
let leastShared: f32 = 0;

export function prepareConjugateGradient(): void {
  residual = scratch(rowBytes);
  direction = scratch(rowBytes);
  product = scratch(rowBytes);
  adjusted = scratch(rowBytes);
  image = scratch(rowBytes);
  sectionSum = scratch(rowBytes);
  dots = scratch(CHUNK * 4);
  weightedDots = scratch((CHUNK + 4) * 4);
  sharedRows = listRows(scratch(rowBytes), shared, rowBytes, size);
  summedRows = listRows(scratch(rowBytes), matrix, pitch, size);
  leastShared = shared ? Infinity : 0;
  if (shared) for (let i: usize = 0; i < width; i++) leastShared = min(leastShared, floatAt(shared, i * size + i));
  preparePreconditioner();
}

/** Improves x by a few steps if it is `warm`, and otherwise until it converges. False if a direct solver is needed. */
export function conjugateGradient(x: usize, warm: bool): bool {
  const bytes = rowBytes;
  // r = Ax − b, so x moves against p.
  const r = residual;
  const z = preconditions ? adjusted : r;
  const p = direction;
  multiplyPenalties(r, x, false);
  addEntries(r, x, true);
  if (preconditions) chooseShift();
  clear(p, bytes);
  clear(image, bytes);

  // x is off by at most |r|/ρ.
  const slack = min(ridge, lastRidge) * (warm ? WARM_TOLERANCE : COLD_TOLERANCE);
  let stepsLeft = !warm ? COLD_STEPS : preconditions ? PRECONDITIONED_STEPS : WARM_STEPS;
  let greatestCurvature: f32 = 0;
  let lastRz: f32 = Infinity;
  while (!(sqrt(dot(r, r, bytes)) <= slack * sqrt(dot(x, x, bytes)))) {
    if (preconditions) precondition(z, r);
    const rz = dot(r, z, bytes);
    addScaled(p, z, rz / lastRz, p, bytes);
    if (preconditions) addScaled(image, r, rz / lastRz, image, bytes);
    lastRz = rz;

    // No residual follows the last step, so it needs pᵀAp but not Ap.
    const isLast = --stepsLeft == 0;
    const skipsProduct = isLast && !summed;
    multiplyPenalties(product, p, preconditions);
    if (!skipsProduct) addEntries(product, p, false);
    const pAp = dot(p, product, bytes) + (skipsProduct ? weightedSquares(p) : 0);
    const curvature = pAp / dot(p, p, bytes);
    greatestCurvature = max(greatestCurvature, curvature);
    if (!(min(curvature, ridge + leastShared) > greatestCurvature * LEAST_CURVATURE_SHARE)) return false;
    addScaled(x, x, -rz / pAp, p, bytes);
    if (isLast) return warm;
    addScaled(r, r, -rz / pAp, product, bytes);
  }
  return true;
}

/** For each row of the batch, out += Σ (w(y·x) − t)·y, where `out` and `xs` have a vector a row. */
export function addBatchGradients(out: usize, xs: usize, rowCount: usize): void {
  for (let row: usize = 0; row < rowCount; row++) {
    selectRow(row, 0);
    addEntries(out + row * rowBytes, xs + row * rowBytes, true);
  }
}

/** out = (ρI + S)v. Where `image` holds Mv, Sv is that less δv, which saves a pass over S. */
function multiplyPenalties(out: usize, v: usize, hasImage: bool): void {
  const less: f32 = hasImage ? shift : 0;
  scale(out, ridge - less, v, rowBytes);
  if (lastRidge != ridge) setFloat(out, width - 1, (lastRidge - less) * floatAt(v, width - 1));
  if (hasImage) addScaled(out, out, 1, image, rowBytes);
  else if (shared) addCombination(out, sharedRows, width, v, rowBytes);
}

/** out += Σ w(y·v)·y, or that less b. */
function addEntries(out: usize, v: usize, lessTargets: bool): void {
  if (summed) {
    addCombination(out, summedRows, width, v, rowBytes);
    if (lessTargets) addScaled(out, out, -1, rightSide, rowBytes);
    return;
  }
  addSection(out, v, 0, lessTargets);
  for (let start = SECTION; start < count; start += SECTION) {
    clear(sectionSum, rowBytes);
    addSection(sectionSum, v, start, lessTargets);
    addScaled(out, out, 1, sectionSum, rowBytes);
  }
}

/** Σ w(y·v)² */
function weightedSquares(v: usize): f32 {
  let sum: f64 = 0;
  for (let first: usize = 0; first < count; first += CHUNK) {
    const length = min(CHUNK, count - first);
    sum += dot(weighDots(v, first, length), dots, length * 4);
  }
  return f32(sum);
}

function addSection(out: usize, v: usize, start: usize, lessTargets: bool): void {
  const end = min(start + SECTION, count);
  for (let first = start; first < end; first += CHUNK) {
    const length = min(CHUNK, end - first);
    const c = weighDots(v, first, length);
    if (lessTargets) addScaled(c, c, -1, targets + first * 4, length * 4);
    addCombination(out, rows + first * 4, length, c, rowBytes);
  }
}

/** Fills `dots` for a chunk, and returns the address of w(y·v). Both go on with zeros to a multiple of four. */
function weighDots(v: usize, first: usize, length: usize): usize {
  dotEach(dots, rows + first * 4, length, v, rowBytes);
  if (!weights) return dots;
  multiplyEach(weightedDots, dots, weights + first * 4, length * 4);
  // The weights there belong to another row, or to nothing.
  v128.store(weightedDots + length * 4, f32x4.splat(0));
  return weightedDots;
}
