// Typed arrays for work that is done for each user. A buffer of its own costs an array about two microseconds, and the
// ranker makes some eighty a user. These share buffers, so one that is kept also keeps its neighbours: keep a copy.

const BUFFER_BYTES = 96 * 1024;

let buffer = new ArrayBuffer(0);
let used = 0;

/** The place of so many unused bytes in `buffer`, which this may replace. */
function claim(bytes: number): number {
  if (used + bytes > buffer.byteLength) {
    buffer = new ArrayBuffer(BUFFER_BYTES);
    used = 0;
  }
  used += bytes;
  return used - bytes;
}

const isLarge = (length: number) => 4 * length > BUFFER_BYTES / 2;

/** Zeros. */
export function shortLivedFloats(length: number): Float32Array {
  if (isLarge(length)) return new Float32Array(length);
  const start = claim(4 * length);
  return new Float32Array(buffer, start, length);
}

export function shortLivedWords(length: number): Uint32Array {
  if (isLarge(length)) return new Uint32Array(length);
  const start = claim(4 * length);
  return new Uint32Array(buffer, start, length);
}

export function copyFloats(floats: Float32Array): Float32Array {
  const copy = shortLivedFloats(floats.length);
  copy.set(floats);
  return copy;
}

/** As `take` does. */
export function takeFloats(floats: Float32Array, order: Uint32Array): Float32Array {
  const taken = shortLivedFloats(order.length);
  for (let i = 0; i < order.length; i++) taken[i] = floats[order[i]];
  return taken;
}

export function takeWords(words: Uint32Array, order: Uint32Array): Uint32Array {
  const taken = shortLivedWords(order.length);
  for (let i = 0; i < order.length; i++) taken[i] = words[order[i]];
  return taken;
}
