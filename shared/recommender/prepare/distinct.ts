// Estimates how many distinct ids there are from their smallest hashes: the more ids, the closer those lie to zero.
import { hashId, mix, uniform } from "../../base/hash.js";
import type { RatingBatch } from "../../input/ratings/types.js";

/** This many put the estimate within about 3%. */
const KEPT = 1024;

/** The smallest distinct hashes of all the ids seen, ascending. */
export type Sketch = number[];

export function mergeSketches(sketches: Sketch[]): Sketch {
  return [...new Set(sketches.flat())].sort((a, b) => a - b).slice(0, KEPT);
}

export function addToSketch(sketch: Sketch, ids: string[]): Sketch {
  return mergeSketches([sketch, [...Uint32Array.from(ids, hashId).sort().subarray(0, KEPT)]]);
}

/** The same for a batch's pairs of a user and an item. */
export function addPairsToSketch(sketch: Sketch, { users, items }: RatingBatch): Sketch {
  const userHashes = Int32Array.from(users.dictionary, hashId);
  const itemHashes = Int32Array.from(items.dictionary, (id) => mix(hashId(id), 1));
  const smallest = new Set(sketch);
  // Halved, so that the comparison stays within the engine's small integers.
  let limit = (sketch[KEPT - 1] ?? -1) >>> 1;
  for (let row = 0; row < users.codes.length; row++) {
    const hash = Math.imul(userHashes[users.codes[row]] ^ itemHashes[items.codes[row]], 0x9e3779b1);
    if (hash >>> 1 > limit || smallest.add(hash >>> 0).size < 2 * KEPT) continue;
    const ascending = Uint32Array.from(smallest).sort();
    for (const dropped of ascending.subarray(KEPT)) smallest.delete(dropped);
    limit = ascending[KEPT - 1] >>> 1;
  }
  return mergeSketches([[...smallest]]);
}

export function estimateDistinct(sketch: Sketch): number {
  return sketch.length < KEPT ? sketch.length : (KEPT - 1) / uniform(sketch[KEPT - 1]);
}
