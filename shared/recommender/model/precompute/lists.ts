import { pickRows } from "../../../kernel/factors.js";
import { columnsOf, firstUnseen, pickSparseRows } from "../../../kernel/sparse.js";
import type { SparseRows } from "../../../kernel/systems.js";
import type { BlockModel } from "../../als/checkpoint.js";
import { asQueries, fallbackRating, predictor, scoreOffset } from "../../als/scoring.js";
import { topItems } from "../../ranker/dot-products.js";
import { popularityOf, type Catalogue } from "../format/catalogue.js";
import type { StoredList } from "../format/records.js";

/** The best items that each of the given users is not kept from. */
export function modelLists(
  model: BlockModel,
  rows: number[],
  excluded: SparseRows,
  { known }: Catalogue,
  n: number,
): StoredList[] {
  const queries = asQueries(model, pickRows(model.users, rows));
  const lists = topItems(queries, model.items, n, pickSparseRows(excluded, rows), known);
  lists.forEach(({ scores }, i) => {
    const offset = scoreOffset(model, model.users, rows[i]);
    if (offset !== 0) for (let at = 0; at < scores.length; at++) scores[at] += offset;
  });
  return lists;
}

export function popularList(row: number, excluded: SparseRows, catalogue: Catalogue, n: number): StoredList {
  const items = Uint32Array.from(firstUnseen(catalogue.popular, columnsOf(excluded, row), n));
  return { items, scores: Float32Array.from(items, (item) => popularityOf(catalogue)[item]) };
}

export function predictedRatings(model: BlockModel, row: number, known: boolean, items: Uint32Array): Float32Array {
  const predict = predictor(model, model.users, model.items);
  const ratings = new Float32Array(items.length);
  for (let i = 0; i < items.length; i++) {
    ratings[i] = known ? predict(row, items[i]) : fallbackRating(model, model.items, items[i]);
  }
  return ratings;
}
