// Rows go to the kernel in small batches. A batch stays in the cache, threads share the batches out, and V8, which
// swaps in optimised code only between calls, gets to do so early.
import { stride } from "./factors.js";
import { floats, freshKernel, reserve, words, type Kernel } from "./instance.js";
import { sumsLength, type RowSystems } from "./systems.js";
import type { Work } from "./team.js";

export const SOLVERS = ["cholesky", "cg", "nonnegative"] as const;
export type Solver = (typeof SOLVERS)[number];

const BATCH_ROWS = 256;
const BATCH_ENTRIES = 16_384;

type Entries = Pick<RowSystems, "offsets" | "columns" | "design" | "weights" | "targets">;

/** The row at which each batch begins, and last the number of rows. A row longer than a batch gets one of its own. */
export function batchBounds(offsets: Uint32Array): Uint32Array {
  const rows = offsets.length - 1;
  const bounds = [0];
  for (let first = 0, end = 1; first < rows; first = end++) {
    const limit = Math.min(first + BATCH_ROWS, rows);
    while (end < limit && offsets[end + 1] - offsets[first] <= BATCH_ENTRIES) end++;
    bounds.push(end);
  }
  return Uint32Array.from(bounds);
}

/** Replaces the start in `solutions`, and marks the rows that need float64 as `failed`. */
export const solving: Work<
  { systems: RowSystems; bounds: Uint32Array; solver: Solver; warm: boolean },
  { solutions: Float32Array; failed: Uint8Array }
> = {
  name: "solving",
  prepare({ systems, bounds, solver, warm }, { solutions, failed }) {
    const size = stride(systems.design.width);
    const kernel = kernelFor(systems);
    const solutionsAt = reserve(kernel, BATCH_ROWS * size * 4);
    const ridgesAt = reserve(kernel, BATCH_ROWS * 4);
    const failedAt = reserve(kernel, BATCH_ROWS * 4);
    const loadBatch = reserveBatch(kernel, systems, bounds);
    kernel.prepareSolver(SOLVERS.indexOf(solver), warm);
    return (batch) => {
      const first = bounds[batch];
      const end = bounds[batch + 1];
      loadBatch(first, end);
      floats(kernel, ridgesAt, end - first).set(systems.ridge.subarray(first, end));
      const rows = floats(kernel, solutionsAt, (end - first) * size);
      rows.set(solutions.subarray(first * size, end * size));
      const failures = kernel.solveBatch(solutionsAt, failedAt, end - first, ridgesAt);
      solutions.set(rows, first * size);
      for (const row of words(kernel, failedAt, failures)) failed[first + row] = 1;
    };
  },
};

/** Adds each row's entries to its `sums`. */
export const summing: Work<{ entries: Entries; bounds: Uint32Array }, { sums: Float32Array }> = {
  name: "summing",
  prepare({ entries, bounds }, { sums }) {
    const length = sumsLength(entries.design.width);
    const kernel = kernelFor(entries);
    const sumsAt = reserve(kernel, length * 4);
    const loadBatch = reserveBatch(kernel, entries, bounds);
    kernel.prepareSolver(SOLVERS.indexOf("cholesky"), false);
    const rowSums = floats(kernel, sumsAt, length);
    return (batch) => {
      const first = bounds[batch];
      const end = bounds[batch + 1];
      loadBatch(first, end);
      for (let row = first; row < end; row++) {
        if (entries.offsets[row] === entries.offsets[row + 1]) continue;
        rowSums.set(sums.subarray(row * length, (row + 1) * length));
        kernel.addRowToSums(sumsAt, row - first);
        sums.set(rowSums, row * length);
      }
    };
  },
};

/** Adds to each row's `gradients` what its entries give at its row of `at`. */
export const differentiating: Work<
  { entries: Entries; bounds: Uint32Array; at: Float32Array },
  { gradients: Float32Array }
> = {
  name: "differentiating",
  prepare({ entries, bounds, at }, { gradients }) {
    const size = stride(entries.design.width);
    const kernel = kernelFor(entries);
    const gradientsAt = reserve(kernel, BATCH_ROWS * size * 4);
    const solutionsAt = reserve(kernel, BATCH_ROWS * size * 4);
    const loadBatch = reserveBatch(kernel, entries, bounds);
    kernel.prepareSolver(SOLVERS.indexOf("cg"), true);
    return (batch) => {
      const first = bounds[batch];
      const end = bounds[batch + 1];
      loadBatch(first, end);
      const rows = floats(kernel, gradientsAt, (end - first) * size);
      rows.set(gradients.subarray(first * size, end * size));
      floats(kernel, solutionsAt, rows.length).set(at.subarray(first * size, end * size));
      kernel.addBatchGradients(gradientsAt, solutionsAt, end - first);
      gradients.set(rows, first * size);
    };
  },
};

/** This thread's kernel, holding what all rows have in common. */
export function kernelFor({ design, shared, biasRidge }: Pick<RowSystems, "design" | "shared" | "biasRidge">): Kernel {
  const { width } = design;
  const size = stride(width);
  const kernel = freshKernel();
  kernel.setShape(width, biasRidge ?? -1);
  const designAt = reserve(kernel, design.rows * size * 4);
  floats(kernel, designAt, design.rows * size).set(design.values.subarray(0, design.rows * size));
  const sharedAt = shared ? reserve(kernel, size * size * 4) : 0;
  if (shared) {
    const padded = floats(kernel, sharedAt, size * size).fill(0);
    for (let i = 0; i < width; i++) padded.set(shared.subarray(i * width, (i + 1) * width), i * size);
  }
  kernel.setMatrices(designAt, sharedAt);
  return kernel;
}

/** Makes room for the largest batch, and gives a function that loads the entries of some rows into it. */
function reserveBatch(kernel: Kernel, { offsets, columns, weights, targets }: Entries, bounds: Uint32Array) {
  let longest = 0;
  for (let i = 1; i < bounds.length; i++) longest = Math.max(longest, offsets[bounds[i]] - offsets[bounds[i - 1]]);
  const room = longest + 4;
  const offsetsAt = reserve(kernel, (BATCH_ROWS + 1) * 4);
  const columnsAt = reserve(kernel, room * 4);
  const weightsAt = weights ? reserve(kernel, room * 4) : 0;
  const targetsAt = reserve(kernel, room * 4);
  const addressesAt = reserve(kernel, room * 4);
  if (!targets) floats(kernel, targetsAt, room).fill(1);

  return (first: number, end: number) => {
    // From an even entry, since V8 copies shared memory byte by byte unless both sides are aligned to eight bytes.
    const from = offsets[first] - (offsets[first] % 2);
    const to = offsets[end];
    words(kernel, offsetsAt, end - first + 1).set(offsets.subarray(first, end + 1));
    words(kernel, columnsAt, room).set(columns.subarray(from, to));
    if (weights) floats(kernel, weightsAt, room).set(weights.subarray(from, to));
    if (targets) floats(kernel, targetsAt, room).set(targets.subarray(from, to));
    kernel.setBatch(offsetsAt, from, columnsAt, weightsAt, targetsAt, addressesAt);
  };
}
