import { countBelow } from "./arrays.js";
import { copyFloats, shortLivedFloats, shortLivedWords, takeFloats } from "./short-lived.js";

export interface Scored {
  row: number;
  score: number;
}

/** Keeps the `n` highest scores that it is offered. Among equals the first offered wins, as in the kernel. */
export function keepBest<T extends Scored = Scored>(n: number) {
  let entries: T[] = [];
  let least = -Infinity;
  function take(): T[] {
    entries = entries.sort((a, b) => b.score - a.score).slice(0, n);
    if (entries.length === n) least = entries[n - 1].score;
    return entries;
  }
  return {
    /** Spares the caller from making an entry, or looking further, for a score that is too low. */
    wants: (score: number) => score > least,
    add(entry: T): void {
      if (entries.push(entry) >= 2 * n) take();
    },
    take,
  };
}

/** The positions of the `n` highest values, in no order but that among equals the first win. It takes linear time. */
export function positionsOfHighest(values: Float32Array, n: number): Uint32Array {
  const least = values.length > n ? nthHighest(shortlist(values, n), n) : -Infinity;
  const positions = shortLivedWords(Math.min(n, values.length));
  let count = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > least) positions[count++] = i;
  for (let i = 0; i < values.length && count < positions.length; i++) if (values[i] === least) positions[count++] = i;
  return positions;
}

const SAMPLE_STEP = 16;

/** A copy of some values, among which are the `n` highest. A sample tells how high those are, which spares most work. */
function shortlist(values: Float32Array, n: number): Float32Array {
  if (values.length < SAMPLE_STEP * n) return copyFloats(values);
  const sample = shortLivedFloats(Math.floor(values.length / SAMPLE_STEP));
  for (let i = 0; i < sample.length; i++) sample[i] = values[i * SAMPLE_STEP];
  const guess = nthHighest(sample, Math.ceil((2 * n) / SAMPLE_STEP));
  const high = shortLivedFloats(4 * n);
  let count = 0;
  for (let i = 0; i < values.length && count < high.length; i++) if (values[i] >= guess) high[count++] = values[i];
  const guessedWell = count >= n && count < high.length;
  return guessedWell ? high.subarray(0, count) : copyFloats(values);
}

/** The same positions, from the highest value down. Sorting the values themselves needs no slow comparator. */
export function orderOfHighest(values: Float32Array, n: number): Uint32Array {
  const positions = positionsOfHighest(values, n);
  const ascending = takeFloats(values, positions).sort();
  const equalsPlaced = shortLivedWords(positions.length);
  const order = shortLivedWords(positions.length);
  for (let i = positions.length - 1; i >= 0; i--) {
    const lower = countBelow(ascending, values[positions[i]]);
    order[positions.length - 1 - lower - equalsPlaced[lower]++] = positions[i];
  }
  return order;
}

/** Quickselect, which reorders the values. */
export function nthHighest(values: Float32Array | Float64Array, n: number): number {
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const pivot = values[n - 1];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] > pivot) i++;
      while (values[j] < pivot) j--;
      if (i > j) break;
      const swapped = values[i];
      values[i++] = values[j];
      values[j--] = swapped;
    }
    if (j < n - 1) low = i;
    if (i > n - 1) high = j;
  }
  return values[n - 1];
}
