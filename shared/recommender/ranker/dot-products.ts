// Users' rows against all items. The kernel first rearranges the items, which does not pay for a query's one user.
import { concat, range } from "../../base/arrays.js";
import { keepBest, type Scored } from "../../base/best.js";
import { shortLivedFloats } from "../../base/short-lived.js";
import { dotRows, sliceRows, type Factors } from "../../kernel/factors.js";
import { PANEL } from "../../kernel/panels.js";
import { scoreSome } from "../../kernel/score-some.js";
import { scoreAll } from "../../kernel/score.js";
import { columnsOf, includes } from "../../kernel/sparse.js";
import type { SparseRows } from "../../kernel/systems.js";
import { topN } from "../../kernel/top.js";
import { asQueries, hasBias, scoreOffset, type Trained } from "../als/scoring.js";

const FEW_USERS = 4;
/** How many users to score all items for in one call: a few million scores, but enough to pay for rearranging the items. */
export const usersAtOnce = (items: number) => Math.max(PANEL, Math.ceil(2 ** 22 / items));

export interface ItemList {
  items: Uint32Array;
  scores: Float32Array;
}

export function asItemList(best: Scored[]): ItemList {
  return { items: Uint32Array.from(best, ({ row }) => row), scores: Float32Array.from(best, ({ score }) => score) };
}

/** One row's scores after another's. */
export function scoreItems(rows: Factors, items: Factors): Float32Array {
  if (rows.rows > FEW_USERS) return scoreAll(rows, items);
  const all = new Uint32Array(items.rows).map((_, item) => item);
  return concat(range(rows.rows).map((row) => scoreSome(rows, row, items, all)));
}

/** Gives a user's predicted ratings of some items: `predictor`'s, to the precision of the kernel. */
export function listPredictor(trained: Trained, users: Factors, items: Factors) {
  const queries = asQueries(trained, users);
  const { min, max } = trained.scale;
  return (user: number, chosen: Uint32Array): Float32Array => {
    const ratings = scoreSome(queries, user, items, chosen);
    if (!hasBias(trained)) return ratings;
    const offset = scoreOffset(trained, users, user);
    for (let i = 0; i < ratings.length; i++) ratings[i] = Math.min(max, Math.max(min, ratings[i] + offset));
    return ratings;
  };
}

/** The `n` highest scores of the known items that are not among the ascending `excluded`. */
export function highestScores(scores: Float32Array, n: number, excluded: Uint32Array, known: Uint8Array): ItemList {
  const best = keepBest(n);
  for (let row = 0; row < scores.length; row++) {
    if (best.wants(scores[row]) && known[row] && !includes(excluded, row)) best.add({ row, score: scores[row] });
  }
  return asItemList(best.take());
}

/** Each row's best items. */
export function topItems(rows: Factors, items: Factors, n: number, exclude: SparseRows, known: Uint8Array): ItemList[] {
  if (rows.rows <= FEW_USERS) {
    const scoresOf = (row: number) => scoreItems(sliceRows(rows, row, row + 1), items);
    return range(rows.rows).map((row) => highestScores(scoresOf(row), n, columnsOf(exclude, row), known));
  }
  const top = topN(rows, items, n, { exclude, eligible: known });
  return Array.from(top.counts, (count, row) => {
    const start = row * top.n;
    return { items: top.indexes.subarray(start, start + count), scores: top.scores.subarray(start, start + count) };
  });
}

/** Every batch, and every query, needs the lengths of the same items. */
const lengthsOfItems = new WeakMap<Float32Array, Float32Array>();

const lengthOf = (factors: Factors, row: number) => Math.sqrt(dotRows(factors, row, factors, row)) || 1;

/** Turns a row's `scores` of some items into cosines, which do not favour an item for being well known. */
export function asCosines(
  rows: Factors,
  row: number,
  factors: Factors,
  items: Uint32Array,
  scores: Float32Array,
): Float32Array {
  const lengths =
    lengthsOfItems.get(factors.values) ?? new Float32Array(factors.rows).map((_, item) => lengthOf(factors, item));
  lengthsOfItems.set(factors.values, lengths);
  const own = lengthOf(rows, row);
  const cosines = shortLivedFloats(items.length);
  for (let i = 0; i < items.length; i++) cosines[i] = scores[i] / (own * lengths[items[i]]);
  return cosines;
}
