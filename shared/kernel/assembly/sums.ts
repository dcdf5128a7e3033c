// A row's sums as they travel between tasks: the upper triangle of Σ w·yyᵀ row by row, then Σ t·y, then the count.
import { cell } from "./cholesky";
import { matrix, rightSide, sumEntries } from "./direct";
import { count, rowBytes, selectRow, setSummedRow, width } from "./system";
import { clear, floatAt, setFloat } from "./vectors";

/** Adds the entries of one row of the batch. */
export function addRowToSums(sums: usize, row: usize): void {
  selectRow(row, 0);
  sumEntries();
  for (let i: usize = 0; i < width; i++) sums = addFloats(sums, cell(matrix, i, i), width - i);
  sums = addFloats(sums, rightSide, width);
  store<f32>(sums, load<f32>(sums) + f32(count));
}

/** Makes the sums the current row, with all of Σ w·yyᵀ in `matrix` and Σ t·y in `rightSide`. */
export function loadSums(sums: usize, ridge: f32): void {
  for (let i: usize = 0; i < width; i++) clear(cell(matrix, i, 0), rowBytes);
  for (let i: usize = 0; i < width; i++) {
    for (let j = i; j < width; j++, sums += 4) {
      store<f32>(cell(matrix, i, j), load<f32>(sums));
      store<f32>(cell(matrix, j, i), load<f32>(sums));
    }
  }
  clear(rightSide, rowBytes);
  for (let i: usize = 0; i < width; i++) setFloat(rightSide, i, floatAt(sums, i));
  setSummedRow(usize(floatAt(sums, width)), ridge);
}

/** out += values, for exactly so many. Gives the address after them. */
function addFloats(out: usize, values: usize, length: usize): usize {
  const end = out + length * 4;
  for (; out + 16 <= end; out += 16, values += 16) v128.store(out, f32x4.add(v128.load(out), v128.load(values)));
  for (; out < end; out += 4, values += 4) store<f32>(out, load<f32>(out) + load<f32>(values));
  return end;
}
