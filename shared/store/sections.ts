// One object cut into sections, each for another reader: a table of offsets, then the sections.
import { concat, runningTotals } from "../base/arrays.js";
import { arrayOf, bytesOf } from "./pack.js";
import type { Store } from "./store.js";

const OFFSET_BYTES = Float64Array.BYTES_PER_ELEMENT;

export function putSections(store: Store, key: string, sections: Uint8Array[]): Promise<void> {
  const tableBytes = (sections.length + 1) * OFFSET_BYTES;
  const offsets = Float64Array.from(runningTotals(sections.map(({ length }) => length)), (at) => tableBytes + at);
  return store.put(key, concat([bytesOf(offsets), ...sections]));
}

export async function getSection(store: Store, key: string, index: number): Promise<Uint8Array> {
  const table = await store.get(key, { range: { start: index * OFFSET_BYTES, end: (index + 2) * OFFSET_BYTES } });
  const [start, end] = arrayOf(Float64Array, table.bytes);
  return (await store.get(key, { range: { start, end } })).bytes;
}
