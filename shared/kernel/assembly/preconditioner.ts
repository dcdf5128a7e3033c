// M = S + δI, with δ near the row's ridge. Most of what makes A hard for conjugate gradient is the spread of S's
// eigenvalues, and M⁻¹ takes that away. δ comes from a short ladder, so that many rows share each inverse.
import { scratch } from "./arena";
import { addCombination } from "./rows";
import { listRows, ridge, rowBytes, shared, width } from "./system";
import { addScaled, clear, floatAt, scale, setFloat, wordAt } from "./vectors";

const RUNGS: usize = 6;
const RUNG_FACTOR: f32 = 4;
/** The lowest δ, as a share of S's mean eigenvalue. It keeps M well enough conditioned to invert in float32. */
const LEAST_SHIFT: f32 = 0.1;

/** Whether there is an S to precondition with. */
export let preconditions = false;
/** The current row's δ. */
export let shift: f32 = 0;

let leastShift: f32 = 0;
let inverses: usize = 0;
/** For each rung, the addresses of its inverse's rows; the first is 0 until that has been worked out. */
let rowLists: usize = 0;
let current: usize = 0;

export function preparePreconditioner(): void {
  let trace: f32 = 0;
  if (shared) for (let i: usize = 0; i < width; i++) trace += floatAt(shared + i * rowBytes, i);
  leastShift = (LEAST_SHIFT * trace) / f32(width);
  preconditions = leastShift > 1e-12;
  if (!preconditions) return;
  inverses = scratch(RUNGS * width * rowBytes);
  rowLists = scratch(RUNGS * rowBytes);
}

/** Chooses M for the current row. */
export function chooseShift(): void {
  let rung: usize = 0;
  for (shift = leastShift; rung + 1 < RUNGS && shift * 2 < ridge; rung++) shift *= RUNG_FACTOR;
  current = rowLists + rung * rowBytes;
  if (wordAt(current, 0) != 0) return;
  const inverse = inverses + rung * width * rowBytes;
  scale(inverse, 1, shared, width * rowBytes);
  invertShifted(inverse);
  listRows(current, inverse, rowBytes, width);
}

/** out = M⁻¹v */
export function precondition(out: usize, v: usize): void {
  clear(out, rowBytes);
  addCombination(out, current, width, v, rowBytes);
}

/** Replaces S by (S + δI)⁻¹, by Gauss–Jordan elimination. A positive definite matrix needs no pivoting. */
function invertShifted(matrix: usize): void {
  for (let k: usize = 0; k < width; k++) {
    const pivotRow = matrix + k * rowBytes;
    // No earlier step has used this entry of the diagonal, so δ can be added now.
    const pivot = floatAt(pivotRow, k) + shift;
    setFloat(pivotRow, k, 1);
    scale(pivotRow, 1 / pivot, pivotRow, rowBytes);
    for (let i: usize = 0; i < width; i++) {
      if (i == k) continue;
      const row = matrix + i * rowBytes;
      const factor = floatAt(row, k);
      setFloat(row, k, 0);
      addScaled(row, row, -factor, pivotRow, rowBytes);
    }
  }
}
