import { InputError } from "../base/errors.js";
import { solveRowExactly } from "./exact.js";
import { rowOf, stride, zeroFactors, type Factors } from "./factors.js";
import { floats, freshKernel, reserve, words, type Kernel } from "./instance.js";
import type { RowSystems } from "./systems.js";

const SOLVERS = ["cholesky", "cg", "nonnegative"] as const;
export type Solver = (typeof SOLVERS)[number];

// Rows go to the kernel in small batches. A batch stays in the cache, the ratings are never held twice, and V8, which
// swaps in optimised code only between calls, gets to do so early.
const BATCH_ROWS = 256;
const BATCH_ENTRIES = 16_384;

/**
 * Solves every row's system. `cholesky` and `nonnegative` are exact. `cg` takes a few steps from `start`, the previous
 * iteration's solution, and without one goes on until it converges. A row's result never depends on the other rows.
 */
export function solveRows(systems: RowSystems, solver: Solver, start?: Factors): Factors {
  const { offsets, columns, weights, targets, ridge, design } = systems;
  const solution = zeroFactors(offsets.length - 1, design.width);
  if (start && (start.rows !== solution.rows || start.width !== solution.width)) {
    throw new Error(`The start is ${start.rows} × ${start.width}, the solution ${solution.rows} × ${solution.width}`);
  }
  const size = stride(design.width);
  const kernel = freshKernel();
  const at = loadSystems(kernel, systems);
  kernel.prepareSolver(SOLVERS.indexOf(solver), start !== undefined);

  const allFloats = floats(kernel, 0, kernel.memory.buffer.byteLength / 4);
  const allWords = words(kernel, 0, allFloats.length);
  for (let first = 0, end = 0; first < solution.rows; first = end) {
    end = endOfBatch(offsets, first);
    const entries = [offsets[first], offsets[end]] as const;
    allWords.set(offsets.subarray(first, end + 1), at.offsets / 4);
    allWords.set(columns.subarray(...entries), at.columns / 4);
    allFloats.set(ridge.subarray(first, end), at.ridges / 4);
    if (weights) allFloats.set(weights.subarray(...entries), at.weights / 4);
    if (targets) allFloats.set(targets.subarray(...entries), at.targets / 4);
    const batch = floats(kernel, at.solutions, (end - first) * size);
    if (start) batch.set(start.values.subarray(first * size, end * size));
    else batch.fill(0);

    const failures = kernel.solveBatch(
      at.solutions,
      at.failed,
      end - first,
      at.offsets,
      at.ridges,
      at.columns,
      at.weights,
      at.targets,
    );
    solution.values.set(batch, first * size);
    for (const row of words(kernel, at.failed, failures)) retry(systems, first + row, solver, solution);
  }
  return solution;
}

/** Hands over what all rows have in common, and returns the addresses of a batch's arrays. */
function loadSystems(kernel: Kernel, { offsets, design, shared, weights, targets, biasRidge }: RowSystems) {
  const { width } = design;
  const size = stride(width);
  let entries = BATCH_ENTRIES;
  for (let row = 1; row < offsets.length; row++) entries = Math.max(entries, offsets[row] - offsets[row - 1]);
  const numbers = (count: number) => reserve(kernel, count * 4);

  kernel.setShape(width, biasRidge ?? -1);
  const designAt = numbers(design.rows * size);
  floats(kernel, designAt, design.rows * size).set(design.values.subarray(0, design.rows * size));
  const sharedAt = shared ? numbers(size * size) : 0;
  if (shared) {
    const padded = floats(kernel, sharedAt, size * size).fill(0);
    for (let i = 0; i < width; i++) padded.set(shared.subarray(i * width, (i + 1) * width), i * size);
  }
  kernel.setMatrices(designAt, sharedAt, numbers(entries + 4));

  const at = {
    solutions: numbers(BATCH_ROWS * size),
    failed: numbers(BATCH_ROWS),
    offsets: numbers(BATCH_ROWS + 1),
    ridges: numbers(BATCH_ROWS),
    columns: numbers(entries),
    weights: weights ? numbers(entries) : 0,
    targets: numbers(entries),
  };
  if (!targets) floats(kernel, at.targets, entries).fill(1);
  return at;
}

/** A row that is longer than a batch gets one of its own. */
function endOfBatch(offsets: Uint32Array, first: number): number {
  const limit = Math.min(first + BATCH_ROWS, offsets.length - 1);
  let end = first + 1;
  while (end < limit && offsets[end + 1] - offsets[first] <= BATCH_ENTRIES) end++;
  return end;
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
