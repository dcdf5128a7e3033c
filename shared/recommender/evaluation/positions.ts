// Where a user's relevant items stand in a full ranking, found without sorting the catalogue.
import { countBelow, take } from "../../base/arrays.js";

const BUCKETS = 1024;

/** Room that every call uses again. */
let earlier = new Int32Array();

/**
 * The ascending positions of the `wanted` items when all are ranked by score, ties going to the lower index.
 * Items that are out of the running score -Infinity.
 *
 * Scores are counted into buckets, and only items that share a bucket with a wanted one are compared with it.
 */
export function positionsByScore(scores: Float32Array, wanted: Uint32Array): Uint32Array {
  let low = Infinity;
  let high = -Infinity;
  for (const item of wanted) {
    low = Math.min(low, scores[item]);
    high = Math.max(high, scores[item]);
  }
  const perBucket = BUCKETS / (high - low || 1);
  const sizes = new Uint32Array(BUCKETS + 3);
  // Each bucket's items are a chain, from the last one back to -1.
  const last = new Int32Array(BUCKETS + 3).fill(-1);
  if (earlier.length < scores.length) earlier = new Int32Array(scores.length);
  const chain = earlier;
  for (let item = 0; item < scores.length; item++) {
    const bucket = bucketAt((high - scores[item]) * perBucket);
    sizes[bucket]++;
    chain[item] = last[bucket];
    last[bucket] = item;
  }
  for (let bucket = 1; bucket < sizes.length; bucket++) sizes[bucket] += sizes[bucket - 1];

  const positionOf = (item: number) => {
    const score = scores[item];
    const bucket = bucketAt((high - score) * perBucket);
    let position = sizes[bucket - 1];
    for (let other = last[bucket]; other >= 0; other = chain[other]) {
      position += Number(scores[other] > score) | (Number(scores[other] === score) & Number(other < item));
    }
    return position;
  };
  return wanted.map(positionOf).sort();
}

/** Bucket 0 is above every wanted item, and the last is below them all. Branches here could not be predicted. */
function bucketAt(depth: number): number {
  const isBelow = Number(depth >= BUCKETS + 1);
  const isWithin = Number(depth >= 0) - isBelow;
  return (((depth | 0) + 1) & -isWithin) + (BUCKETS + 2) * isBelow;
}

/** The same for one order shared by all users, in which item i stands at `places[i]`, less this user's `seen` items. */
export function positionsInOrder(places: Uint32Array, wanted: Uint32Array, seen: Uint32Array): Uint32Array {
  const skipped = take(places, seen).sort();
  return take(places, wanted)
    .sort()
    .map((place) => place - countBelow(skipped, place));
}
