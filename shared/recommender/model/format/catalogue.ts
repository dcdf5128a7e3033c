import { countBelow } from "../../../base/arrays.js";
import { hashId } from "../../../base/hash.js";
import { stringAt } from "../../../base/strings.js";
import { getPack, putPack } from "../../../store/pack.js";
import { GENRE_SEPARATOR, type Items } from "../../prepare/items.js";
import type { ModelFiles } from "./manifest.js";

/** What is served of each item, by row. Strings are decoded only when they are asked for. */
export interface Catalogue extends Items {
  /** How many ratings each has, in all parts of the split. */
  counts: Uint32Array;
  /** 1 for the items that the model was trained on. Only they are ever listed. */
  known: Uint8Array;
  /** Those items, the most rated first. */
  popular: Uint32Array;
  /** The rating predicted for someone unknown. Empty without a rating model. */
  fallbackRatings: Float32Array;
}

export function putCatalogue({ store, keys }: ModelFiles, catalogue: Catalogue): Promise<void> {
  // A popular list is scored by all ratings, also where the model saw only the training part.
  const { counts } = catalogue;
  const popular = catalogue.popular.toSorted((a, b) => counts[b] - counts[a] || a - b);
  return putPack(store, keys.catalogue, { ...catalogue, popular });
}

export const getCatalogue = ({ store, keys }: ModelFiles) => getPack<Catalogue>(store, keys.catalogue);

export function findItem({ ids, hashes }: Catalogue, id: string): number | undefined {
  const hash = hashId(id);
  for (let row = countBelow(hashes, hash); hashes[row] === hash; row++) if (stringAt(ids, row) === id) return row;
  return undefined;
}

export function nameItem({ ids, titles }: Catalogue, row: number): { item: string; title?: string } {
  const item = stringAt(ids, row);
  const title = stringAt(titles, row);
  return title ? { item, title } : { item };
}

export function genresOf({ genres }: Catalogue, row: number): string[] {
  return stringAt(genres, row).split(GENRE_SEPARATOR).filter(Boolean);
}
