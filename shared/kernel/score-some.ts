// One query against a few candidates, many times over. A candidate is copied to the kernel when it is first asked for,
// and stays there until the kernel is put to other work.
import { copyFloats } from "../base/short-lived.js";
import { stride, type Factors } from "./factors.js";
import { floats, kernelInUse, reserve, reserveBriefly, words, type Kernel } from "./instance.js";

/** A matrix's room in the kernel. */
interface Resident {
  use: number;
  isCopied: Uint8Array;
  rowsAt: number;
}

const residents = new WeakMap<Float32Array, Resident>();

/** The dot products of one row of `queries` with the `chosen` rows of `candidates`, which must never change. */
export function scoreSome(queries: Factors, query: number, candidates: Factors, chosen: Uint32Array): Float32Array {
  const size = stride(candidates.width);
  const { kernel, use } = kernelInUse();
  const { isCopied, rowsAt } = residentOf(kernel, use, candidates);
  // The kernel works in fours.
  const room = stride(chosen.length);
  const queryAt = reserveBriefly(kernel, (size + 2 * room) * 4);
  const listAt = queryAt + size * 4;
  const scoresAt = listAt + room * 4;
  floats(kernel, queryAt, size).set(queries.values.subarray(query * size, (query + 1) * size));
  const list = words(kernel, listAt, room);
  for (let i = 0; i < chosen.length; i++) {
    const row = chosen[i];
    list[i] = rowsAt + row * size * 4;
    if (isCopied[row]) continue;
    floats(kernel, list[i], size).set(candidates.values.subarray(row * size, (row + 1) * size));
    isCopied[row] = 1;
  }
  for (let i = chosen.length; i < room; i++) list[i] = queryAt;
  kernel.dotEach(scoresAt, listAt, chosen.length, queryAt, size * 4);
  return copyFloats(floats(kernel, scoresAt, chosen.length));
}

function residentOf(kernel: Kernel, use: number, { rows, width, values }: Factors): Resident {
  const known = residents.get(values);
  if (known?.use === use) return known;
  const resident = { use, isCopied: new Uint8Array(rows), rowsAt: reserve(kernel, rows * stride(width) * 4) };
  residents.set(values, resident);
  return resident;
}
