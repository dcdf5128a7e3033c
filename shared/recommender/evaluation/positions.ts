// Where a user's relevant items stand in a full ranking, found without sorting the catalogue.
import { countBelow, take } from "../../base/arrays.js";

const BUCKETS = 1024;

/**
 * The ascending positions of the `wanted` items when all are ranked by score, ties going to the lower index.
 * Items that are out of the running score -Infinity.
 *
 * Scores are counted into buckets, and only items that share a bucket with a wanted one are compared with it.
 */
export function positionsByScore(scores: Float32Array, wanted: Uint32Array): Uint32Array {
  let low = Infinity;
  let high = -Infinity;
  for (const item of wanted) [low, high] = [Math.min(low, scores[item]), Math.max(high, scores[item])];
  const perBucket = BUCKETS / (high - low || 1);
  // Bucket 0 is above every wanted item, and the last is below them all.
  const bucketOf = (score: number) => Math.min(BUCKETS + 2, Math.max(0, (high - score) * perBucket + 1)) | 0;

  const sizes = new Uint32Array(BUCKETS + 3);
  const members = new Array<number[] | undefined>(BUCKETS + 3).fill(undefined);
  for (const item of wanted) members[bucketOf(scores[item])] = [];
  for (let item = 0; item < scores.length; item++) {
    const bucket = bucketOf(scores[item]);
    sizes[bucket]++;
    members[bucket]?.push(item);
  }
  for (let bucket = 1; bucket < sizes.length; bucket++) sizes[bucket] += sizes[bucket - 1];

  const positionOf = (item: number) => {
    const bucket = bucketOf(scores[item]);
    let position = sizes[bucket - 1];
    for (const other of members[bucket] ?? []) {
      if (scores[other] > scores[item] || (scores[other] === scores[item] && other < item)) position++;
    }
    return position;
  };
  return wanted.map(positionOf).sort();
}

/** The same for one order shared by all users, in which item i stands at `places[i]`, less this user's `seen` items. */
export function positionsInOrder(places: Uint32Array, wanted: Uint32Array, seen: Uint32Array): Uint32Array {
  const skipped = take(places, seen).sort();
  return take(places, wanted)
    .sort()
    .map((place) => place - countBelow(skipped, place));
}
