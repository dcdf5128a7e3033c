// The items of a run, in row order: their ids and titles, and how often each was rated.
import { descending } from "../../base/arrays.js";
import { packStrings, unpackStrings, type PackedStrings } from "../../base/strings.js";
import type { CatalogueEntry } from "../../input/ratings/types.js";
import type { RunFiles } from "../../runs/files.js";
import { getPack, putPack } from "../../store/pack.js";
import { orderIds } from "./ids.js";

export interface Items {
  ids: PackedStrings;
  hashes: Uint32Array;
  /** Empty where an item has none. */
  titles: PackedStrings;
  /** Each item's genres, joined by GENRE_SEPARATOR. */
  genres: PackedStrings;
}

export const GENRE_SEPARATOR = "\u001f";

/** How many ratings each item has in the training part, and in all. */
export type ItemCounts = Record<"train" | "all", Uint32Array>;

export async function putItems({ store, keys }: RunFiles, distinct: string[], catalogue: CatalogueEntry[]) {
  const { ids, hashes } = orderIds(distinct);
  const entries = new Map(catalogue.map((entry) => [entry.item, entry]));
  const titles = ids.map((id) => entries.get(id)?.title ?? "");
  const genres = ids.map((id) => entries.get(id)?.genres.join(GENRE_SEPARATOR) ?? "");
  const items: Items = { ids: packStrings(ids), hashes, titles: packStrings(titles), genres: packStrings(genres) };
  await putPack(store, keys.itemIds, items);
}

export function getItems(files: RunFiles): Promise<Items> {
  return files.cached(files.keys.itemIds, () => getPack<Items>(files.store, files.keys.itemIds));
}

export function getItemIds(files: RunFiles): Promise<string[]> {
  return files.cached("item ids", async () => unpackStrings((await getItems(files)).ids));
}

export function putItemCounts({ store, keys }: RunFiles, counts: ItemCounts): Promise<void> {
  return putPack(store, keys.itemCounts, counts);
}

export interface Popularity {
  counts: Uint32Array;
  /** The items that have ratings, the most rated first. */
  order: Uint32Array;
  /** 1 for those items. */
  known: Uint8Array;
}

export function getPopularity(files: RunFiles, on: keyof ItemCounts): Promise<Popularity> {
  return files.cached(`popularity ${on}`, async () => {
    const counts = (await getPack<ItemCounts>(files.store, files.keys.itemCounts))[on];
    const known = Uint8Array.from(counts, (count) => Number(count > 0));
    return { counts, known, order: descending(counts).filter((item) => known[item]) };
  });
}
