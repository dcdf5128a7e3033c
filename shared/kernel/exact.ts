// One row's system in float64: for rows that defeat float32, and for folding in a new user without the kernel.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { countBelow } from "../base/arrays.js";
import { rowOf } from "./factors.js";
import { includes } from "./sparse.js";
import { sumsLength, type RowSystems } from "./systems.js";

/**
 * A pivot below its least share of the diagonal entry is rounding error: the matrix is singular. The ridges are then
 * tried in turn, as shares of the largest diagonal entry. A faint one gives nearly the solution of least norm.
 */
const FROM_ENTRIES = { leastPivotShare: 1e-12, extraRidges: [0, 1e-10, 1e-7, 1e-4] };
/** Sums have been rounded to float32 already. */
const FROM_SUMS = { leastPivotShare: 1e-6, extraRidges: [0, 1e-5, 1e-3] };
/** A gradient within this share of the largest bᵢ is rounding error. */
const TOLERANCE = 1e-12;

/** Ax = b */
interface Equations {
  a: Float64Array[];
  b: Float64Array;
  precision: typeof FROM_ENTRIES;
}

/** The solution is finite, also where the system is singular, as long as the system's own numbers are. */
export function solveRowExactly(systems: RowSystems, row: number, nonnegative: boolean): Float64Array {
  const { width } = systems.design;
  const sums = sumsOf(systems, row);
  if (!sums && systems.offsets[row] === systems.offsets[row + 1]) return new Float64Array(width);
  const equations = equationsOf(systems, row, sums);
  if (!equations.a.every((line, i) => Number.isFinite(line[i] + equations.b[i])))
    return new Float64Array(width).fill(NaN);
  if (nonnegative) return solveNonnegative(equations, systems.biasRidge === undefined ? width : width - 1);
  return solveFor(equations, [...equations.b.keys()]);
}

function sumsOf({ summed, design }: RowSystems, row: number): Float32Array | undefined {
  if (!summed || !includes(summed.rows, row)) return undefined;
  return summed.sums.subarray(countBelow(summed.rows, row) * sumsLength(design.width));
}

function equationsOf(systems: RowSystems, row: number, sums?: Float32Array): Equations {
  const { offsets, columns, design, weights, targets, shared, ridge, biasRidge } = systems;
  const { width } = design;
  const all = shared?.slice() ?? new Float64Array(width * width);
  const b = new Float64Array(width);
  if (sums) {
    let at = 0;
    for (let j = 0; j < width; j++) for (let i = j; i < width; i++) all[i * width + j] += sums[at++];
    b.set(sums.subarray(at, at + width));
  }
  for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
    const y = rowOf(design, columns[entry]);
    const w = weights?.[entry] ?? 1;
    const t = targets?.[entry] ?? 1;
    for (let i = 0; i < width; i++) {
      b[i] += t * y[i];
      const weighted = w * y[i];
      for (let j = 0; j <= i; j++) all[i * width + j] += weighted * y[j];
    }
  }
  for (let i = 0; i < width; i++) {
    all[i * width + i] += i === width - 1 ? (biasRidge ?? ridge[row]) : ridge[row];
    for (let j = 0; j < i; j++) all[j * width + i] = all[i * width + j];
  }
  const a = Array.from(b, (_, i) => all.subarray(i * width, (i + 1) * width));
  return { a, b, precision: sums ? FROM_SUMS : FROM_ENTRIES };
}

/** Solves for the `free` coordinates, with the others at zero. */
function solveFor({ a, b, precision }: Equations, free: number[]): Float64Array {
  const x = new Float64Array(b.length);
  const largest = Math.max(0, ...free.map((i) => a[i][i]));
  if (largest === 0) return x;
  const matrix = new Matrix(free.map((i) => free.map((j) => a[i][j])));
  for (const share of precision.extraRidges) {
    free.forEach((i, k) => matrix.set(k, k, a[i][i] + share * largest));
    const cholesky = new CholeskyDecomposition(matrix);
    const lower = cholesky.lowerTriangularMatrix;
    if (!free.every((_, k) => lower.get(k, k) ** 2 > precision.leastPivotShare * matrix.get(k, k))) continue;
    const solution = cholesky.solve(Matrix.columnVector(free.map((i) => b[i])));
    free.forEach((i, k) => (x[i] = solution.get(k, 0)));
    return x;
  }
  return x.fill(NaN);
}

/**
 * Lawson and Hanson's active set, with the first `bounded` coordinates held at or above zero. It frees one coordinate
 * at a time, and only one that lowers the loss, so a singular matrix does it no harm.
 */
function solveNonnegative(equations: Equations, bounded: number): Float64Array {
  const { a, b } = equations;
  const least = TOLERANCE * Math.max(...b.map(Math.abs));
  let free = [...b.keys()].slice(bounded);
  let x = solveFor(equations, free);
  for (let round = 0; round < 10 * b.length; round++) {
    const descent = b.map((value, i) =>
      free.includes(i) ? 0 : free.reduce((rest, j) => rest - a[i][j] * x[j], value),
    );
    const steepest = descent.indexOf(Math.max(...descent));
    if (!(descent[steepest] > least)) break;
    free.push(steepest);
    let goal = solveFor(equations, free);
    if (!(goal[steepest] > 0)) break;
    for (;;) {
      // Walk towards the goal until a coordinate reaches zero, and hold that one there.
      const reach = free.map((i) => (i < bounded && goal[i] < 0 ? x[i] / (x[i] - goal[i]) : Infinity));
      const step = Math.min(...reach);
      if (!(step < Infinity)) break;
      x = x.map((value, i) => value + step * (goal[i] - value));
      free = free.filter((_, k) => reach[k] > step);
      goal = solveFor(equations, free);
    }
    x = goal;
  }
  return x;
}
