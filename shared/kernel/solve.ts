import { InputError } from "../base/errors.js";
import { batchBounds, differentiating, kernelFor, SOLVERS, solving, summing, type Solver } from "./batches.js";
import { solveRowExactly } from "./exact.js";
import { rowOf, stride, zeroFactors, type Factors } from "./factors.js";
import { floats, reserve } from "./instance.js";
import { sumsLength, type RowSystems, type SummedRows } from "./systems.js";
import { runPieces } from "./threads.js";

/** About how many times conjugate gradient passes over a row's entries. The other solvers take longer. */
const PASSES = 5;

/**
 * Solves every row's system. `cholesky` and `nonnegative` are exact. `cg` takes a few steps from `start`, the previous
 * iteration's solution, and without one goes on until it converges. A row's result never depends on the other rows.
 */
export function solveRows({ summed, ...systems }: RowSystems, solver: Solver, start?: Factors): Factors {
  const { offsets, design } = systems;
  const solution = zeroFactors(offsets.length - 1, design.width);
  const { rows, width, values } = solution;
  if (start && (start.rows !== rows || start.width !== width)) {
    throw new Error(`The start is ${start.rows} × ${start.width}, the solution ${rows} × ${width}`);
  }
  if (start) values.set(start.values.subarray(0, values.length));

  const bounds = batchBounds(offsets);
  const outputs = { solutions: values, failed: new Uint8Array(rows) };
  runPieces(solving, { systems, bounds, solver, warm: start !== undefined }, outputs, {
    pieces: bounds.length - 1,
    multiplyAdds: PASSES * width * (offsets[rows] + rows * width),
    bytesEach: design.values.byteLength,
  });
  if (summed) solveSummed(systems, summed, solver, start, outputs);

  for (let row = outputs.failed.indexOf(1); row >= 0; row = outputs.failed.indexOf(1, row + 1)) {
    retry({ ...systems, summed }, row, solver, solution);
  }
  return solution;
}

/** Adds each row's Σ w·yyᵀ, Σ t·y and number of entries to `sums`, so that its entries may come a few at a time. */
export function addRowsToSums(sums: Float32Array, systems: RowSystems): void {
  const { inputs, size } = passOverEntries(systems, sumsLength(systems.design.width));
  runPieces(summing, inputs, { sums }, size);
}

/** Adds each row's Σ (w(y·x) − t)·y to `gradients`, which is laid out as `at` is. x is the row's in `at`. */
export function addGradients(gradients: Float32Array, systems: RowSystems, at: Factors): void {
  const { inputs, size } = passOverEntries(systems, 2 * at.width);
  runPieces(differentiating, { ...inputs, at: at.values }, { gradients }, size);
}

function passOverEntries({ offsets, columns, design, weights, targets }: RowSystems, multiplyAddsEach: number) {
  const bounds = batchBounds(offsets);
  return {
    inputs: { entries: { offsets, columns, design, weights, targets }, bounds },
    size: {
      pieces: bounds.length - 1,
      multiplyAdds: columns.length * multiplyAddsEach,
      bytesEach: design.values.byteLength,
    },
  };
}

function solveSummed(
  systems: RowSystems,
  { rows, sums }: SummedRows,
  solver: Solver,
  start: Factors | undefined,
  { solutions, failed }: { solutions: Float32Array; failed: Uint8Array },
): void {
  const { width } = systems.design;
  const size = stride(width);
  const length = sumsLength(width);
  const kernel = kernelFor({ ...systems, design: zeroFactors(0, width) });
  const sumsAt = reserve(kernel, length * 4);
  const solutionAt = reserve(kernel, size * 4);
  kernel.prepareSolver(SOLVERS.indexOf(solver), start !== undefined);
  const rowSums = floats(kernel, sumsAt, length);
  const x = floats(kernel, solutionAt, size);
  rows.forEach((row, place) => {
    rowSums.set(sums.subarray(place * length, (place + 1) * length));
    x.fill(0);
    if (start) x.set(rowOf(start, row));
    failed[row] = Number(!kernel.solveFromSums(solutionAt, sumsAt, systems.ridge[row]));
    solutions.set(x, row * size);
  });
}

function retry(systems: RowSystems, row: number, solver: Solver, solution: Factors): void {
  const size = stride(solution.width);
  solution.values.fill(0, row * size, (row + 1) * size);
  const x = rowOf(solution, row);
  x.set(solveRowExactly(systems, row, solver === "nonnegative"));
  if (!x.every(Number.isFinite)) {
    throw new InputError("The factors grew beyond the range of 32-bit numbers: raise --lambda, or rescale the values");
  }
}
