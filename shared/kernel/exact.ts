// One row's system in float64: for rows that defeat float32, and for folding in a new user without the kernel.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { rowOf } from "./factors.js";
import type { RowSystems } from "./systems.js";

/** A pivot below this share of its diagonal entry is rounding error: the matrix is singular. */
const LEAST_PIVOT_SHARE = 1e-12;
/** Ridges to try in turn, as shares of the largest diagonal entry. A faint one gives nearly the solution of least norm. */
const EXTRA_RIDGES = [0, 1e-10, 1e-7, 1e-4];
/** A gradient within this share of the largest bᵢ is rounding error. */
const TOLERANCE = 1e-12;

/** Ax = b */
interface Equations {
  a: Float64Array[];
  b: Float64Array;
}

/** The solution is finite, also where the system is singular, as long as the system's own numbers are. */
export function solveRowExactly(systems: RowSystems, row: number, nonnegative: boolean): Float64Array {
  const { width } = systems.design;
  if (systems.offsets[row] === systems.offsets[row + 1]) return new Float64Array(width);
  const equations = equationsOf(systems, row);
  if (!equations.a.every((line, i) => Number.isFinite(line[i] + equations.b[i])))
    return new Float64Array(width).fill(NaN);
  if (nonnegative) return solveNonnegative(equations, systems.biasRidge === undefined ? width : width - 1);
  return solveFor(equations, [...equations.b.keys()]);
}

function equationsOf(systems: RowSystems, row: number): Equations {
  const { offsets, columns, design, weights, targets, shared, ridge, biasRidge } = systems;
  const { width } = design;
  const all = shared?.slice() ?? new Float64Array(width * width);
  const b = new Float64Array(width);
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
  return { a: Array.from(b, (_, i) => all.subarray(i * width, (i + 1) * width)), b };
}

/** Solves for the `free` coordinates, with the others at zero. */
function solveFor({ a, b }: Equations, free: number[]): Float64Array {
  const x = new Float64Array(b.length);
  const largest = Math.max(0, ...free.map((i) => a[i][i]));
  if (largest === 0) return x;
  const matrix = new Matrix(free.map((i) => free.map((j) => a[i][j])));
  for (const share of EXTRA_RIDGES) {
    free.forEach((i, k) => matrix.set(k, k, a[i][i] + share * largest));
    const cholesky = new CholeskyDecomposition(matrix);
    const lower = cholesky.lowerTriangularMatrix;
    if (!free.every((_, k) => lower.get(k, k) ** 2 > LEAST_PIVOT_SHARE * matrix.get(k, k))) continue;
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
