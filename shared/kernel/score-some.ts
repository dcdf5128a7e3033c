// One query against a few candidates, many times over. A candidate is copied to the kernel when it is first asked for,
// and stays there until the kernel is put to other work.
import { stride, type Factors } from "./factors.js";
import { floats, kernelInUse, reserve, words, type Kernel } from "./instance.js";

/** The addresses of a matrix's room in the kernel, and of room for one call on it. */
interface Resident {
  use: number;
  isCopied: Uint8Array;
  rowsAt: number;
  queryAt: number;
  listAt: number;
  scoresAt: number;
}

/** Candidates go to the kernel this many at a time. It works in fours. */
const CHUNK = 1024;

const residents = new WeakMap<Float32Array, Resident>();

/** The dot products of one row of `queries` with the `chosen` rows of `candidates`, which must never change. */
export function scoreSome(queries: Factors, query: number, candidates: Factors, chosen: Uint32Array): Float32Array {
  const size = stride(candidates.width);
  const { kernel, use } = kernelInUse();
  const { isCopied, rowsAt, queryAt, listAt, scoresAt } = residentOf(kernel, use, candidates);
  const list = words(kernel, listAt, CHUNK);
  const scores = new Float32Array(chosen.length);
  floats(kernel, queryAt, size).set(queries.values.subarray(query * size, (query + 1) * size));
  for (let first = 0; first < chosen.length; first += CHUNK) {
    const count = Math.min(CHUNK, chosen.length - first);
    for (let i = 0; i < count; i++) {
      const row = chosen[first + i];
      list[i] = rowsAt + row * size * 4;
      if (isCopied[row]) continue;
      floats(kernel, list[i], size).set(candidates.values.subarray(row * size, (row + 1) * size));
      isCopied[row] = 1;
    }
    list.fill(queryAt, count, count + 3);
    kernel.dotEach(scoresAt, listAt, count, queryAt, size * 4);
    scores.set(floats(kernel, scoresAt, count), first);
  }
  return scores;
}

function residentOf(kernel: Kernel, use: number, { rows, width, values }: Factors): Resident {
  const known = residents.get(values);
  if (known?.use === use) return known;
  const resident = {
    use,
    isCopied: new Uint8Array(rows),
    rowsAt: reserve(kernel, rows * stride(width) * 4),
    queryAt: reserve(kernel, stride(width) * 4),
    listAt: reserve(kernel, CHUNK * 4),
    scoresAt: reserve(kernel, CHUNK * 4),
  };
  residents.set(values, resident);
  return resident;
}
