// The items of a run, in row order: their ids, titles and genres.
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
