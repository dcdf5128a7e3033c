// A bounded heap with the worst entry on top. An entry is a score and an index in one integer: greater is better.

/** Flips the bits of negative floats so that they order as signed integers do. It is its own inverse. */
function ordered(bits: i32): i32 {
  return bits ^ ((bits >> 31) >>> 1);
}

/** Below every entry. */
export const VACANT = i64.MIN_VALUE;

export function entryOf(score: f32, index: u32): i64 {
  // Adding zero turns −0 into 0, which it ties with.
  return (i64(ordered(reinterpret<i32>(score + 0))) << 32) | i64(~index);
}

export function scoreOf(entry: i64): f32 {
  return reinterpret<f32>(ordered(i32(entry >> 32)));
}

export function indexOf(entry: i64): u32 {
  return ~u32(entry);
}

export function worstOf(heap: usize): i64 {
  return load<i64>(heap);
}

/** Drops the worst of `length` entries in favour of `entry`. The place after them must be readable. */
export function replaceWorst(heap: usize, length: usize, entry: i64): void {
  let parent: usize = 0;
  for (let child: usize = 1; child < length; child = 2 * parent + 1) {
    child += usize(child + 1 < length) & usize(load<i64>(heap + child * 8, 8) < load<i64>(heap + child * 8));
    const worse = load<i64>(heap + child * 8);
    if (entry <= worse) break;
    store<i64>(heap + parent * 8, worse);
    parent = child;
  }
  store<i64>(heap + parent * 8, entry);
}

/** Sorts the entries, best first. */
export function sortHeap(heap: usize, length: usize): void {
  for (let last = length - 1; last > 0; last--) {
    const worst = worstOf(heap);
    replaceWorst(heap, last, load<i64>(heap + last * 8));
    store<i64>(heap + last * 8, worst);
  }
}
