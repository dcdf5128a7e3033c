// How many users have rated, and how many like, each item.
import { descending } from "../../base/arrays.js";
import type { RunFiles } from "../../runs/files.js";
import { getPack, putPack } from "../../store/pack.js";

export interface ItemCounts {
  ratings: Uint32Array;
  likes: Uint32Array;
}

export interface Popularity extends ItemCounts {
  /** 1 for the items that have ratings. */
  known: Uint8Array;
  /** Those items, the most liked first. */
  order: Uint32Array;
}

export function putItemCounts({ store, keys }: RunFiles, counts: Record<"train" | "all", ItemCounts>): Promise<void> {
  return putPack(store, keys.itemCounts, counts);
}

export function getPopularity(files: RunFiles, on: "train" | "all"): Promise<Popularity> {
  return files.cached(`popularity ${on}`, async () => {
    const counts = (await getPack<Record<typeof on, ItemCounts>>(files.store, files.keys.itemCounts))[on];
    const known = Uint8Array.from(counts.ratings, (count) => Number(count > 0));
    return { ...counts, known, order: orderByCount(counts.likes, known) };
  });
}

export type Counts = Uint32Array | Float32Array;

/** Each batch of users asks for the order of the same counts. */
const orders = new WeakMap<Counts, { known: Uint8Array; order: Uint32Array }>();

/** The known items, from the highest count to the lowest. */
export function orderByCount(counts: Counts, known: Uint8Array): Uint32Array {
  const kept = orders.get(counts);
  if (kept?.known === known) return kept.order;
  const order = descending(counts).filter((item) => known[item]);
  orders.set(counts, { known, order });
  return order;
}
