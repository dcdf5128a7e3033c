// One object cut into sections, each a pack for another reader: a table of offsets, then the sections.
import { runningTotals, sum } from "../base/arrays.js";
import { arrayOf, bytesOf, packInPieces, unpack } from "./pack.js";
import type { Store } from "./store.js";

const OFFSET_BYTES = Float64Array.BYTES_PER_ELEMENT;

export function putSections<Section extends object>(store: Store, key: string, sections: Section[]): Promise<void> {
  const packs = sections.map(packInPieces);
  const sizes = packs.map((pieces) => sum(pieces.map(({ length }) => length)));
  const tableBytes = (sections.length + 1) * OFFSET_BYTES;
  const offsets = Float64Array.from(runningTotals(sizes), (at) => tableBytes + at);
  return store.put(key, [bytesOf(offsets), ...packs.flat()]);
}

export async function getSection<Section>(store: Store, key: string, index: number): Promise<Section> {
  const table = await store.get(key, { range: { start: index * OFFSET_BYTES, end: (index + 2) * OFFSET_BYTES } });
  const [start, end] = arrayOf(Float64Array, table.bytes);
  return unpack<Section>((await store.get(key, { range: { start, end } })).bytes);
}
