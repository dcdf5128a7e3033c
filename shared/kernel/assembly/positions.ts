// Where some scores stand among all, found by counting.
import { floatAt, setWord, wordAt } from "./vectors";

/** Replaces each of the `indexes` by how many of the scores come before it: the higher ones, and equal earlier ones. */
export function findPositions(indexes: usize, count: usize, scores: usize, length: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const index = wordAt(indexes, i);
    const own = scores + index * 4;
    const score = floatAt(scores, index);
    const ahead = inline.always(countAbove(scores, own, score, true));
    setWord(indexes, i, ahead + inline.always(countAbove(own, scores + length * 4, score, false)));
  }
}

function countAbove(at: usize, end: usize, score: f32, orEqual: bool): usize {
  const scores = f32x4.splat(score);
  let counts = i32x4.splat(0);
  for (; at + 32 <= end; at += 32) {
    // A comparison that holds gives −1.
    const left = orEqual ? f32x4.ge(v128.load(at), scores) : f32x4.gt(v128.load(at), scores);
    const right = orEqual ? f32x4.ge(v128.load(at, 16), scores) : f32x4.gt(v128.load(at, 16), scores);
    counts = i32x4.sub(counts, i32x4.add(left, right));
  }
  counts = i32x4.add(counts, i32x4.shuffle(counts, counts, 2, 3, 0, 1));
  let count = i32x4.extract_lane(counts, 0) + i32x4.extract_lane(counts, 1);
  for (; at < end; at += 4) count += i32(orEqual ? load<f32>(at) >= score : load<f32>(at) > score);
  return usize(count);
}
