import { sliceRows, stride, type Factors } from "./factors.js";
import { doubles, floats, freshKernel, reserve } from "./instance.js";
import type { Work } from "./team.js";
import { runPieces } from "./threads.js";

/** Rows are taken this many at a time, so that they stay in the cache. */
const CHUNK = 48;
/** The pieces follow from the number of rows alone, so that rounding does not depend on the threads. */
const MOST_PIECES = 16;
const LEAST_PIECE_ROWS = 20 * CHUNK;

/** YᵀY, width × width. It is summed in float64, so the Gram matrices of shards add up to that of the whole. */
export function gram(factors: Factors): Float64Array {
  const { rows, width } = factors;
  const pieces = Math.min(MOST_PIECES, Math.ceil(rows / LEAST_PIECE_ROWS));
  const triangles = new Float64Array(pieces * width * width);
  runPieces(multiplying, { factors, pieces }, { triangles }, { pieces, multiplyAdds: rows * width ** 2, bytesEach: 0 });
  const product = new Float64Array(width * width);
  for (let i = 0; i < width; i++) {
    for (let j = i; j < width; j++) {
      for (let at = i * width + j; at < triangles.length; at += product.length) product[i * width + j] += triangles[at];
      product[j * width + i] = product[i * width + j];
    }
  }
  return product;
}

/** Writes the upper triangle of YᵀY for each piece's rows. */
export const multiplying: Work<{ factors: Factors; pieces: number }, { triangles: Float64Array }> = {
  name: "multiplying",
  prepare({ factors, pieces }, { triangles }) {
    const { rows, width } = factors;
    const size = stride(width);
    // An odd number of cache lines spreads a column over all sets of the cache.
    const pitch = ((size + 7) & ~7) | 8;
    const kernel = freshKernel();
    const sumsAt = reserve(kernel, size * pitch * 8);
    const chunkAt = reserve(kernel, CHUNK * size * 4);
    const room = reserve(kernel, CHUNK * pitch * 8);
    const sums = doubles(kernel, sumsAt, size * pitch);
    const chunk = floats(kernel, chunkAt, CHUNK * size);
    return (piece) => {
      const end = Math.floor((rows * (piece + 1)) / pieces);
      sums.fill(0);
      for (let first = Math.floor((rows * piece) / pieces); first < end; first += CHUNK) {
        const count = Math.min(CHUNK, end - first);
        chunk.set(sliceRows(factors, first, first + count).values);
        kernel.addGram(sumsAt, pitch * 8, chunkAt, count, size, room);
      }
      for (let i = 0; i < width; i++) {
        triangles.set(sums.subarray(i * pitch, i * pitch + width), (piece * width + i) * width);
      }
    };
  },
};
