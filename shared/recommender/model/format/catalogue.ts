import { countBelow } from "../../../base/arrays.js";
import { hashId } from "../../../base/hash.js";
import { stringAt } from "../../../base/strings.js";
import { otherSpelling } from "../../../input/values/id-spelling.js";
import { getPack, putPack } from "../../../store/pack.js";
import { GENRE_SEPARATOR, type Items } from "../../prepare/items.js";
import type { Counts } from "../../prepare/popularity.js";
import type { ModelFiles } from "./manifest.js";

/** What is served of each item, by row. Strings are decoded only when they are asked for. */
export interface Catalogue extends Items {
  /** How many ratings each has, in all parts of the split. */
  counts: Uint32Array;
  /** 1 for the items that the model was trained on. Only they are ever listed. */
  known: Uint8Array;
  /** Those items in the order of `likedNow`. */
  popular: Uint32Array;
  /** Each item's likes, which with timestamps count the less the older they are. Earlier releases went by `counts`. */
  likedNow?: Counts;
  /** For `auto`: 1 for the items that are offered as similar to others. */
  wellKnown?: Uint8Array;
  /** The rating predicted for someone unknown. Empty without a rating model. */
  fallbackRatings: Float32Array;
}

export function putCatalogue({ store, keys }: ModelFiles, catalogue: Catalogue): Promise<void> {
  return putPack(store, keys.catalogue, catalogue);
}

/** The score of each item in a list for someone unknown. */
export const popularityOf = ({ likedNow, counts }: Catalogue): Counts => likedNow ?? counts;

export const getCatalogue = ({ store, keys }: ModelFiles) => getPack<Catalogue>(store, keys.catalogue);

/** `31001` finds `31001.0` too, and the reverse. */
export function findItem(catalogue: Catalogue, id: string): number | undefined {
  const other = otherSpelling(id);
  return findExactly(catalogue, id) ?? (other === undefined ? other : findExactly(catalogue, other));
}

function findExactly({ ids, hashes }: Catalogue, id: string): number | undefined {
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
