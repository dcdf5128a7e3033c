// Non-negative least squares by block principal pivoting (Kim and Park 2011): guess which coordinates are free, solve
// for those with the rest at zero, and swap every coordinate that breaks x ≥ 0 or g = Ax − b ≥ 0.
import { scratch } from "./arena";
import { cell, pitch, solveCholesky } from "./cholesky";
import { buildEquations, matrix, rightSide } from "./direct";
import { addCombination } from "./rows";
import { hasBias, rowBytes, size, width } from "./system";
import { clear, floatAt, scale, setFloat, setWord, wordAt } from "./vectors";

/** Swapping all at once can cycle. After this many rounds without progress, only one coordinate is swapped a round. */
const PATIENCE = 3;
/** A gradient within this share of bᵢ is rounding error. */
const TOLERANCE: f32 = 1e-6;

let isFree: usize = 0;
/** The free coordinates, their rows of A, and their equations. */
let free: usize = 0;
let freeRows: usize = 0;
let freeMatrix: usize = 0;
let freeSide: usize = 0;
let freeSolution: usize = 0;
let gradient: usize = 0;
let broken: usize = 0;

export function prepareNonnegative(): void {
  isFree = scratch(rowBytes);
  free = scratch(rowBytes);
  freeRows = scratch(rowBytes);
  freeMatrix = scratch(size * pitch);
  freeSide = scratch(rowBytes);
  freeSolution = scratch(rowBytes);
  gradient = scratch(rowBytes);
  broken = scratch(rowBytes);
}

/** The positive coordinates of x are the first guess. False if float32 is not enough. */
export function solveNonnegative(x: usize): bool {
  buildEquations();
  for (let i: usize = 0; i < width; i++) {
    for (let j: usize = 0; j < i; j++) store<f32>(cell(matrix, i, j), load<f32>(cell(matrix, j, i)));
  }
  const bounded = width - usize(hasBias);
  for (let i: usize = 0; i < width; i++) setWord(isFree, i, usize(i >= bounded || floatAt(x, i) > 0));

  let fewest = width + 1;
  let patience = PATIENCE;
  for (let rounds = 20 + 3 * width; rounds > 0; rounds--) {
    if (!solveFree(x)) return false;
    const found = findBroken(x, bounded);
    if (found == 0) return true;
    patience = found < fewest ? PATIENCE : patience - 1;
    fewest = min(fewest, found);
    for (let k: usize = patience < 0 ? found - 1 : 0; k < found; k++) {
      const i = wordAt(broken, k);
      setWord(isFree, i, wordAt(isFree, i) ^ 1);
    }
  }
  return false;
}

/** Sets x and its gradient for the current guess. */
function solveFree(x: usize): bool {
  let n: usize = 0;
  for (let i: usize = 0; i < width; i++) {
    setWord(free, n, i);
    n += wordAt(isFree, i);
  }
  const indexes = free;
  for (let i: usize = 0; i < n; i++) {
    const from = cell(matrix, wordAt(indexes, i), 0);
    const to = cell(freeMatrix, i, 0);
    for (let j = i & ~3; j < n; j++) setFloat(to, j, floatAt(from, wordAt(indexes, j)));
    setWord(freeRows, i, from);
    setFloat(freeSide, i, floatAt(rightSide, wordAt(indexes, i)));
  }
  if (!solveCholesky(freeSolution, freeMatrix, freeSide, n)) return false;
  clear(x, rowBytes);
  for (let i: usize = 0; i < n; i++) setFloat(x, wordAt(indexes, i), floatAt(freeSolution, i));
  scale(gradient, -1, rightSide, rowBytes);
  addCombination(gradient, freeRows, n, freeSolution, rowBytes);
  return true;
}

function findBroken(x: usize, bounded: usize): usize {
  let found: usize = 0;
  for (let i: usize = 0; i < bounded; i++) {
    const slack = wordAt(isFree, i) ? floatAt(x, i) : floatAt(gradient, i) + TOLERANCE * abs(floatAt(rightSide, i));
    if (!(slack >= 0)) setWord(broken, found++, i);
  }
  return found;
}
