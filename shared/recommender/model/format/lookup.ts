// A hash table that is read with one ranged GET and needs no directory. Records lie in the order of their ids' hashes,
// each at the offset that its hash points to or, where that is taken, at the next free word. The table's description
// says how far past its home any record ends, so that one window is sure to hold it.
import { hashId } from "../../../base/hash.js";
import { asBuffer } from "../../../base/strings.js";
import { arrayOf } from "../../../store/pack.js";
import type { Store } from "../../../store/store.js";

/** All lengths are in 32-bit words. */
export interface LookupTable {
  firstHash: number;
  lastHash: number;
  span: number;
  window: number;
}

/** A record is the id's hash, its length in bytes, the body's length in words, the id, and the body. */
const HEADER = 3;
/** A fuller table is smaller, but its windows are longer. */
const LOAD = 0.75;

const wordsFor = (bytes: number) => Math.ceil(bytes / 4);

function homeOf({ firstHash, lastHash, span }: Omit<LookupTable, "window">, hash: number): number {
  return Math.floor(((hash - firstHash) / (lastHash - firstHash + 1)) * span);
}

/** The ids must be in the order of their hashes. `fill` writes the body of record i, of `bodyWords(i)` words. */
export async function putLookup(
  store: Store,
  key: string,
  ids: string[],
  bodyWords: (i: number) => number,
  fill: (i: number, body: Uint32Array) => void,
): Promise<LookupTable> {
  const hashes = ids.map(hashId);
  const sizes = ids.map((id, i) => HEADER + wordsFor(Buffer.byteLength(id)) + bodyWords(i));
  const span = Math.ceil(sizes.reduce((total, size) => total + size, 0) / LOAD);
  const table = { firstHash: hashes[0] ?? 1, lastHash: hashes.at(-1) ?? 0, span, window: 0 };
  let end = 0;
  const starts = hashes.map((hash, i) => {
    const home = homeOf(table, hash);
    end = Math.max(end, home) + sizes[i];
    table.window = Math.max(table.window, end - home);
    return end - sizes[i];
  });

  const words = new Uint32Array(end);
  const bytes = Buffer.from(words.buffer);
  starts.forEach((start, i) => {
    const idBytes = bytes.write(ids[i], (start + HEADER) * 4);
    words.set([hashes[i], idBytes, bodyWords(i)], start);
    fill(i, words.subarray(start + HEADER + wordsFor(idBytes), start + sizes[i]));
  });
  await store.put(key, bytes);
  return table;
}

/** The body of the id's record, if it has one. */
export async function lookUp(
  store: Store,
  key: string,
  table: LookupTable,
  id: string,
): Promise<Uint32Array | undefined> {
  const hash = hashId(id);
  if (hash < table.firstHash || hash > table.lastHash) return undefined;
  const home = homeOf(table, hash);
  const { bytes } = await store.get(key, { range: { start: home * 4, end: (home + table.window) * 4 } });
  const words = arrayOf(Uint32Array, bytes);
  const wanted = Buffer.from(id);
  // The window may begin inside another record, so the header is searched for, and the id confirms it.
  for (let at = words.indexOf(hash); at >= 0; at = words.indexOf(hash, at + 1)) {
    const idStart = (at + HEADER) * 4;
    if (words[at + 1] !== wanted.length || !asBuffer(bytes.subarray(idStart, idStart + wanted.length)).equals(wanted))
      continue;
    const body = at + HEADER + wordsFor(wanted.length);
    return words.subarray(body, body + words[at + 2]);
  }
  return undefined;
}
