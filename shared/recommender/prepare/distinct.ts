// Estimates how many distinct ids there are from their smallest hashes: the more ids, the closer those lie to zero.
import { hashId, uniform } from "../../base/hash.js";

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

export function estimateDistinct(sketch: Sketch): number {
  return sketch.length < KEPT ? sketch.length : (KEPT - 1) / uniform(sketch[KEPT - 1]);
}
