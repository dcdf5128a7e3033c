import { stride, type Factors } from "./factors.js";
import { doubles, floats, freshKernel, reserve } from "./instance.js";

/** Rows are taken this many at a time, so that they stay in the cache. */
const CHUNK = 48;

/** YᵀY, width × width. It is summed in float64, so the Gram matrices of shards add up to that of the whole. */
export function gram({ rows, width, values }: Factors): Float64Array {
  const size = stride(width);
  // An odd number of cache lines spreads a column over all sets of the cache.
  const pitch = ((size + 7) & ~7) | 8;
  const kernel = freshKernel();
  const sumsAt = reserve(kernel, size * pitch * 8);
  const chunkAt = reserve(kernel, CHUNK * size * 4);
  const room = reserve(kernel, CHUNK * pitch * 8);
  const sums = doubles(kernel, sumsAt, size * pitch).fill(0);
  const chunk = floats(kernel, chunkAt, CHUNK * size);
  for (let first = 0; first < rows; first += CHUNK) {
    const count = Math.min(CHUNK, rows - first);
    chunk.set(values.subarray(first * size, (first + count) * size));
    kernel.addGram(sumsAt, pitch * 8, chunkAt, count, size, room);
  }
  const product = new Float64Array(width * width);
  for (let i = 0; i < width; i++) {
    for (let j = i; j < width; j++) product[i * width + j] = product[j * width + i] = sums[i * pitch + j];
  }
  return product;
}
