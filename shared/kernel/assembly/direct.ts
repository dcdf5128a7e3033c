// Exact solutions: builds a row's equations as a matrix, in whichever of two forms is smaller.
import { scratch } from "./arena";
import { cell, pitch, solveCholesky } from "./cholesky";
import { addCombination, dotEach } from "./rows";
import {
  CHUNK,
  SECTION,
  count,
  lastRidge,
  ridge,
  rowBytes,
  rowOf,
  rows,
  shared,
  size,
  summed,
  targets,
  weights,
  width,
} from "./system";
import { Write, upperProduct, upperProductOfListed } from "./tile";
import { addScaled, clear, floatAt, scale, setFloat } from "./vectors";

/** A's upper triangle, and b. */
export let matrix: usize = 0;
export let rightSide: usize = 0;
let sectionMatrix: usize = 0;
let sectionSide: usize = 0;
/** Copies of rows of the design, side by side: as they are, and scaled. */
let gathered: usize = 0;
let scaled: usize = 0;
let dualSolution: usize = 0;

export function prepareDirect(): void {
  matrix = scratch(size * pitch);
  rightSide = scratch(rowBytes);
  sectionMatrix = scratch(size * pitch);
  sectionSide = scratch(rowBytes);
  gathered = scratch(CHUNK * pitch);
  scaled = scratch(CHUNK * pitch);
  dualSolution = scratch(rowBytes);
}

export function solveDirectly(x: usize): bool {
  if (!summed && hasDualForm()) return solveDual(x);
  buildEquations();
  return solveCholesky(x, matrix, rightSide, width);
}

/** A = S + Σ w·yyᵀ + ρI and b = Σ t·y. */
export function buildEquations(): void {
  if (!summed) sumEntries();
  if (shared) addUpper(shared, rowBytes);
  for (let i: usize = 0; i < width; i++) addToDiagonal(i, i == width - 1 ? lastRidge : ridge);
}

/** The same without S and ρ. */
export function sumEntries(): void {
  sumSection(matrix, rightSide, 0);
  for (let first = SECTION; first < count; first += SECTION) {
    sumSection(sectionMatrix, sectionSide, first);
    addUpper(sectionMatrix, pitch);
    addScaled(rightSide, rightSide, 1, sectionSide, rowBytes);
  }
}

function sumSection(a: usize, b: usize, start: usize): void {
  const end = min(start + SECTION, count);
  clear(b, rowBytes);
  for (let first = start; first < end; first += CHUNK) {
    const length = min(CHUNK, end - first);
    addCombination(b, rows + first * 4, length, targets + first * 4, rowBytes);
    const how = first == start ? Write.Replace : Write.Add;
    if (!weights) {
      upperProductOfListed(a, pitch, how, rows + first * 4, size, length);
      continue;
    }
    for (let i: usize = 0; i < length; i++) {
      scale(gathered + i * pitch, 1, rowOf(first + i), rowBytes);
      scale(scaled + i * pitch, floatAt(weights, first + i), rowOf(first + i), rowBytes);
    }
    upperProduct<f32>(a, pitch, how, gathered, scaled, size, length);
  }
}

function addUpper(other: usize, otherPitch: usize): void {
  for (let i: usize = 0; i < width; i++) {
    const j = i & ~3;
    addScaled(cell(matrix, i, j), cell(matrix, i, j), 1, other + i * otherPitch + j * 4, rowBytes - j * 4);
  }
}

function addToDiagonal(i: usize, value: f32): void {
  const diagonal = cell(matrix, i, i);
  store<f32>(diagonal, load<f32>(diagonal) + value);
}

/** Whether the dual form is smaller, and divides by nothing that is zero. */
export function hasDualForm(): bool {
  if (shared || count >= width) return false;
  if (lastRidge != ridge && min(ridge, lastRidge) == 0) return false;
  if (weights) for (let i: usize = 0; i < count; i++) if (floatAt(weights, i) == 0) return false;
  return true;
}

/**
 * x = DYᵀu, where (YDYᵀ + ρW⁻¹) u = W⁻¹t has one equation an entry. D is the identity, except that its last
 * coordinate is ρ over the penalty of the bias. With ρ = 0, this is the solution of least norm.
 */
function solveDual(x: usize): bool {
  const last = width - 1;
  const lastScale: f32 = lastRidge == ridge ? 1 : ridge / lastRidge;
  for (let i: usize = 0; i < count; i++) {
    let y = rowOf(i);
    if (lastScale != 1) {
      scale(gathered, 1, y, rowBytes);
      y = gathered;
      setFloat(y, last, floatAt(y, last) * lastScale);
    }
    const j = i & ~3;
    dotEach(cell(matrix, i, j), rows + j * 4, count - j, y, rowBytes);
    const w: f32 = weights ? floatAt(weights, i) : 1;
    addToDiagonal(i, ridge / w);
    setFloat(rightSide, i, floatAt(targets, i) / w);
  }
  if (!solveCholesky(dualSolution, matrix, rightSide, count)) return false;
  clear(x, rowBytes);
  addCombination(x, rows, count, dualSolution, rowBytes);
  setFloat(x, last, floatAt(x, last) * lastScale);
  return true;
}
