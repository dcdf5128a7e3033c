// Takes a batch of rows to the solver that suits each.
import { prepareCholesky } from "./cholesky";
import { conjugateGradient, prepareConjugateGradient } from "./conjugate-gradient";
import { hasDualForm, prepareDirect, solveDirectly } from "./direct";
import { prepareNonnegative, solveNonnegative } from "./nonnegative";
import { loadSums } from "./sums";
import { count, ridge, rowBytes, selectRow, size } from "./system";
import { clear, floatAt, flush, setWord } from "./vectors";

/** In the order of `SOLVERS` in ../batches.ts. */
enum Solver {
  Cholesky,
  ConjugateGradient,
  Nonnegative,
}

/** Up to this many entries, the exact dual form costs less than conjugate gradient. */
const FEW_ENTRIES: usize = 12;
/** Factors that decay under a heavy penalty become zero here, while the cube of one is still a normal number. */
const LEAST_FACTOR: f32 = 1e-12;

let solver = Solver.Cholesky;
let warm = false;

export function prepareSolver(chosen: Solver, hasStart: bool): void {
  solver = chosen;
  warm = hasStart;
  prepareCholesky(size);
  prepareDirect();
  if (solver == Solver.ConjugateGradient) prepareConjugateGradient();
  if (solver == Solver.Nonnegative) prepareNonnegative();
}

/**
 * Replaces each row of `solutions`, which holds the start or zeros, by the solution for that row of the batch.
 * Lists the rows that need float64 in `failed`, and returns their number.
 */
export function solveBatch(solutions: usize, failed: usize, rowCount: usize, ridges: usize): usize {
  let failures: usize = 0;
  for (let row: usize = 0; row < rowCount; row++) {
    selectRow(row, floatAt(ridges, row));
    if (!solveRow(solutions + row * rowBytes)) setWord(failed, failures++, row);
  }
  return failures;
}

/** The same for one row whose entries have been summed. False if it needs float64. */
export function solveFromSums(x: usize, sums: usize, rho: f32): bool {
  loadSums(sums, rho);
  return solveRow(x);
}

function solveRow(x: usize): bool {
  if (count == 0) {
    clear(x, rowBytes);
    return true;
  }
  if (solver == Solver.Nonnegative) return solveNonnegative(x) && tidy(x);
  // Without a ridge the system may be singular, and only a factorisation finds that out.
  const iterates = solver == Solver.ConjugateGradient && ridge > 0 && !(count <= FEW_ENTRIES && hasDualForm());
  return ((iterates && conjugateGradient(x, warm)) || solveDirectly(x)) && tidy(x);
}

/** Zeroes what is negligible, and tells whether all of x is finite. */
function tidy(x: usize): bool {
  let finite = i32x4.splat(-1);
  for (let k: usize = 0; k < rowBytes; k += 16) {
    const values = v128.load(x + k);
    finite = v128.and(finite, f32x4.lt(f32x4.abs(values), f32x4.splat(Infinity)));
    v128.store(x + k, flush(values, LEAST_FACTOR));
  }
  return i32x4.all_true(finite);
}
