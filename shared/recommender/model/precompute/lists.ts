import { range } from "../../../base/arrays.js";
import { isZeroRow, pickRows, unitRows, type Factors } from "../../../kernel/factors.js";
import { topN } from "../../../kernel/index.js";
import { columnsOf, firstUnseen, pickSparseRows } from "../../../kernel/sparse.js";
import type { SparseRows } from "../../../kernel/systems.js";
import type { BlockModel } from "../../als/checkpoint.js";
import { asQueries, fallbackRating, predictor, scoreOffset } from "../../als/scoring.js";
import type { Catalogue } from "../format/catalogue.js";
import type { StoredList } from "../format/records.js";

function bestLists(
  queries: Factors,
  candidates: Factors,
  n: number,
  exclude: SparseRows,
  eligible: Uint8Array,
): StoredList[] {
  const top = topN(queries, candidates, n, { exclude, eligible });
  return Array.from(top.counts, (count, query) => {
    const start = query * top.n;
    const end = query * top.n + count;
    return { items: top.indexes.subarray(start, end), scores: top.scores.subarray(start, end) };
  });
}

/** The best items that each of the given users has not rated. */
export function modelLists(
  model: BlockModel,
  rows: number[],
  rated: SparseRows,
  { known }: Catalogue,
  n: number,
): StoredList[] {
  const queries = asQueries(model, pickRows(model.users, rows));
  const lists = bestLists(queries, model.items, n, pickSparseRows(rated, rows), known);
  lists.forEach(({ scores }, i) => {
    const offset = scoreOffset(model, model.users, rows[i]);
    if (offset !== 0) for (let at = 0; at < scores.length; at++) scores[at] += offset;
  });
  return lists;
}

export function popularList(row: number, rated: SparseRows, { popular, counts }: Catalogue, n: number): StoredList {
  const items = Uint32Array.from(firstUnseen(popular, columnsOf(rated, row), n));
  return { items, scores: Float32Array.from(items, (item) => counts[item]) };
}

export function predictedRatings(model: BlockModel, row: number, known: boolean, items: Uint32Array): Float32Array {
  const predict = predictor(model, model.users, model.items);
  const ratings = new Float32Array(items.length);
  for (let i = 0; i < items.length; i++) {
    ratings[i] = known ? predict(row, items[i]) : fallbackRating(model, model.items, items[i]);
  }
  return ratings;
}

/** The nearest other items by cosine, for those of the given rows that have a direction at all. Biases are left out. */
export function similarLists(items: Factors, rank: number, wanted: number[], n: number) {
  const unit = unitRows(items, rank);
  const directed = Uint8Array.from(range(unit.rows), (row) => Number(!isZeroRow(unit, row)));
  const rows = wanted.filter((row) => directed[row]);
  const itself = { offsets: Uint32Array.from(range(rows.length + 1)), columns: Uint32Array.from(rows) };
  return { rows, lists: bestLists(pickRows(unit, rows), unit, n, itself, directed) };
}
