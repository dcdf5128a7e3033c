// One block's items in a published model: the nearest other items of each, by cosine.
import { range } from "../../../base/arrays.js";
import { isZeroRow, pickRows, unitRows } from "../../../kernel/factors.js";
import { getItemSide } from "../../als/checkpoint.js";
import { getItemIds } from "../../prepare/items.js";
import { getSplitPlan } from "../../prepare/plans.js";
import { getPopularity, orderByCount, type Popularity } from "../../prepare/popularity.js";
import { topItems } from "../../ranker/dot-products.js";
import { listsFrom, type Winners } from "../../tuning/trial.js";
import { getCatalogue } from "../format/catalogue.js";
import type { LookupTable } from "../format/lookup.js";
import { putSimilarRecords } from "../format/records.js";
import { putListsTable } from "./tables.js";
import type { PrecomputeFiles } from "./users.js";

/** The factors of an item with fewer likes are those of its few fans, and lie close to all else that they like. */
const WELL_KNOWN_LIKES = 5;
/** On little data the bar is lowered until this many items pass it. */
const FEWEST_WELL_KNOWN = 30;

/** 1 for the items that `auto` offers as similar. */
export function wellKnownItems({ likes, order }: Popularity): Uint8Array {
  const least = Math.min(WELL_KNOWN_LIKES, likes[order[Math.min(order.length, FEWEST_WELL_KNOWN) - 1]]);
  return Uint8Array.from(likes, (count) => Number(count >= least));
}

export async function precomputeSimilar(files: PrecomputeFiles, block: number, final: Winners): Promise<LookupTable> {
  const { top, precompute } = files.options;
  const source = listsFrom(final);
  const [{ bounds }, itemIds, { ratings, known }, { factors }, { wellKnown }] = await Promise.all([
    getSplitPlan(files),
    getItemIds(files),
    getPopularity(files, source.fit.on),
    getItemSide(files, source),
    files.cached(files.keys.catalogue, () => getCatalogue(files)),
  ]);
  // Biases are left out, and so are items that have no direction at all.
  const unit = unitRows(factors, source.fit.settings.rank);
  const directed = known.map((_, row) => Number(!isZeroRow(unit, row)));
  const isWanted = (row: number) => row >= bounds.items[block] && row < bounds.items[block + 1] && directed[row];
  const rows = orderByCount(ratings, known).subarray(0, precompute).filter(isWanted).sort();

  const itself = { offsets: Uint32Array.from(range(rows.length + 1)), columns: rows };
  const eligible = directed.map((isDirected, row) => isDirected & (wellKnown?.[row] ?? 1));
  const lists = topItems(pickRows(unit, rows), unit, top, itself, eligible);
  const owners = Array.from(rows, (row) => itemIds[row]);
  await putListsTable(files, "similar", block, { owners, lists, itemIds, rated: false });
  return putSimilarRecords(files, block, owners, lists);
}
