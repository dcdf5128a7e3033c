// A softmax over rows whose logits are weighted sums of their features, with the features' moments under it.
import { addCombination, dotEach } from "./rows";
import { listRows } from "./system";
import { addScaled, clear, floatAt, multiplyEach, roundUpToFour, scale, setFloat, wordAt } from "./vectors";

/** A logit further below the highest counts as this far below, so that no chance is zero or denormal. */
const LEAST_LOGIT: f32 = -64;

/** The address of each feature's values. */
let columns: usize = 0;
let width: usize = 0;
let count: usize = 0;
let bytes: usize = 0;

/** `features` has one feature's values after another's, and then three zeros. `room` holds their addresses. */
export function setFeatures(features: usize, featureCount: usize, rowCount: usize, room: usize): void {
  width = featureCount;
  count = rowCount;
  bytes = roundUpToFour(count) * 4;
  columns = listRows(room, features, count * 4, width);
  v128.store(columns + width * 4, i32x4.splat(i32(features)));
}

/** Fills `logits` and `chances`, and returns the logarithm of the sum by which the chances were divided. */
export function softmax(logits: usize, chances: usize, weights: usize): f64 {
  clear(logits, bytes);
  addCombination(logits, columns, width, weights, bytes);
  let highest: f32 = -Infinity;
  for (let row: usize = 0; row < count; row++) if (floatAt(logits, row) > highest) highest = floatAt(logits, row);
  clear(chances, bytes);
  let total: f64 = 0;
  for (let row: usize = 0; row < count; row++) {
    const below = floatAt(logits, row) - highest;
    setFloat(chances, row, Mathf.exp(below < LEAST_LOGIT ? LEAST_LOGIT : below));
    total += floatAt(chances, row);
  }
  scale(chances, f32(1 / total), chances, bytes);
  return highest + Math.log(total);
}

export function findMeans(means: usize, chances: usize): void {
  dotEach(means, columns, width, chances, bytes);
}

/** Row i of `out` gets its first i + 1 entries. `room` holds one column. */
export function findCovariance(out: usize, pitch: usize, means: usize, chances: usize, room: usize): void {
  for (let i: usize = 0; i < width; i++) {
    multiplyEach(room, chances, wordAt(columns, i), bytes);
    addScaled(room, room, -floatAt(means, i), chances, bytes);
    // These add up to zero, so the other feature need not be centred.
    dotEach(out + i * pitch, columns, i + 1, room, bytes);
  }
}
