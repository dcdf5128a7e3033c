// Converted ratings: Parquet with a row group for each slice of the users' hashes. A block is some neighbouring slices,
// and so one ranged read of each file.
import { compact, groupBy, range, take } from "../../base/arrays.js";
import { blockOfHash, hashId } from "../../base/hash.js";
import type { CodedStrings, RatingBatch } from "../../input/ratings/types.js";
import { arrayOf } from "../../store/pack.js";
import { encodeParquet, pagesOf, type Column } from "../../store/parquet/columns.js";
import { decodeCodes, decodeLongs, decodeStrings } from "../../store/parquet/pages.js";
import type { Store } from "../../store/store.js";

export interface ConvertedFile {
  key: string;
  /** Where each slice's rows begin and end. */
  offsets: number[];
}

export function ratingColumns({ users, items, values, times }: RatingBatch): Column[] {
  return [
    { name: "user", type: "string", ...users },
    { name: "item", type: "string", ...items },
    { name: "rating", type: "float", values },
    ...(times ? [{ name: "timestamp", type: "timestamp", values: times } as const] : []),
  ];
}

export async function putConverted(
  store: Store,
  key: string,
  batch: RatingBatch,
  slices: number,
): Promise<ConvertedFile> {
  const { bytes, offsets } = encodeParquet((slices === 1 ? [batch] : bySlice(batch, slices)).map(ratingColumns));
  await store.put(key, bytes);
  return { key, offsets };
}

/** The file's rows for one of so many blocks: a batch for each of its slices that has any. */
export async function getConverted(
  store: Store,
  { key, offsets }: ConvertedFile,
  block: number,
  blocks: number,
): Promise<RatingBatch[]> {
  const slices = (offsets.length - 1) / blocks;
  const [start, ...ends] = new Set(offsets.slice(block * slices, (block + 1) * slices + 1));
  if (ends.length === 0) return [];
  const { bytes } = await store.get(key, { range: { start, end: ends[ends.length - 1] } });
  return ends.map((end, i) => decodeBatch(bytes.subarray((ends[i - 1] ?? start) - start, end - start)));
}

function decodeBatch(bytes: Uint8Array): RatingBatch {
  const [users, userCodes, items, itemCodes, ratings, times] = pagesOf(bytes);
  const values = arrayOf(Float32Array, ratings);
  return {
    users: { dictionary: decodeStrings(users), codes: decodeCodes(userCodes, values.length) },
    items: { dictionary: decodeStrings(items), codes: decodeCodes(itemCodes, values.length) },
    values,
    times: times && decodeLongs(times),
  };
}

function bySlice({ users, items, values, times }: RatingBatch, slices: number): RatingBatch[] {
  const sliceOfUser = Uint32Array.from(users.dictionary, (id) => blockOfHash(hashId(id), slices));
  const { offsets, order } = groupBy(take(sliceOfUser, users.codes), slices);
  return range(slices).map((slice) => {
    const rows = order.subarray(offsets[slice], offsets[slice + 1]);
    return {
      users: usedStrings(users.dictionary, take(users.codes, rows)),
      items: usedStrings(items.dictionary, take(items.codes, rows)),
      values: take(values, rows),
      times: times && take(times, rows),
    };
  });
}

/** The same column, with a dictionary of only the strings that it uses. */
export function usedStrings(dictionary: string[], positions: Uint32Array): CodedStrings {
  const { distinct, codes } = compact(positions, dictionary.length);
  return { dictionary: Array.from(distinct, (position) => dictionary[position]), codes };
}
