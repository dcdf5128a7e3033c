// The users of a block on whom lists are scored, with what each has seen and what each finds relevant.
import { range } from "../../base/arrays.js";
import { mix, uniform } from "../../base/hash.js";
import { columnsOf, firstUnseen, pickSparseRows } from "../../kernel/sparse.js";
import type { SparseRows } from "../../kernel/systems.js";
import type { RunFiles } from "../../runs/files.js";
import { getUserRatings } from "../als/checkpoint.js";
import { getPopularity } from "../prepare/items.js";
import { getSplitTotals } from "../prepare/plans.js";
import { selectRatings } from "../prepare/select.js";
import { TRAIN } from "../prepare/split.js";
import { positionsInOrder } from "./positions.js";

export interface HeldOutUsers {
  /** Their rows in the block. The other fields go by position in this list. */
  rows: number[];
  seen: SparseRows;
  relevant: Uint32Array[];
  /** What popularity alone would give each. */
  popular: { list: number[]; positions: Uint32Array }[];
}

/** On large data a sample of users is scored: enough to make this many user and item pairs, and never fewer than this. */
const MAX_PAIRS = 2e8;
const MIN_SAMPLE = 2000;

export function getHeldOutUsers(files: RunFiles, block: number, part: number, k: number): Promise<HeldOutUsers> {
  return files.cached(`heldOut ${block} ${part}`, async () => {
    const [ratings, { like, warm }, { order, known }] = await Promise.all([
      getUserRatings(files, block),
      getSplitTotals(files),
      getPopularity(files, "train"),
    ]);
    const share = Math.max(MIN_SAMPLE, MAX_PAIRS / warm.items) / warm.users;
    const trained = selectRatings(ratings, TRAIN, TRAIN);
    const liked = selectRatings(ratings, part, part, like);
    const relevantTo = (row: number) => columnsOf(liked, row).filter((item) => known[item]);
    const rows = range(ratings.hashes.length).filter(
      (row) =>
        uniform(mix(ratings.hashes[row], 0)) < share &&
        columnsOf(trained, row).length > 0 &&
        relevantTo(row).length > 0,
    );
    const seen = pickSparseRows(selectRatings(ratings, TRAIN, part - 1), rows);
    const relevant = rows.map(relevantTo);

    const places = new Uint32Array(known.length).fill(order.length);
    order.forEach((item, place) => (places[item] = place));
    const popular = relevant.map((items, user) => ({
      list: firstUnseen(order, columnsOf(seen, user), k),
      positions: positionsInOrder(places, items, columnsOf(seen, user)),
    }));
    return { rows, seen, relevant, popular };
  });
}
