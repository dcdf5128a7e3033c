// Users' rows against all items. The kernel first rearranges the items, which does not pay for a query's one user.
import { range } from "../../base/arrays.js";
import { keepBest, type Scored } from "../../base/best.js";
import { dotRows, sliceRows, type Factors } from "../../kernel/factors.js";
import { scoreAll } from "../../kernel/score.js";
import { columnsOf, includes } from "../../kernel/sparse.js";
import type { SparseRows } from "../../kernel/systems.js";
import { topN } from "../../kernel/top.js";

const FEW_USERS = 4;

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
  const scores = new Float32Array(rows.rows * items.rows);
  for (let row = 0, at = 0; row < rows.rows; row++) {
    for (let item = 0; item < items.rows; item++) scores[at++] = dotRows(rows, row, items, item);
  }
  return scores;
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
