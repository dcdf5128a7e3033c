// Users' rows from their ratings, with the items held as they are: one half-iteration for just these users.
import { compact, sum } from "../../base/arrays.js";
import { pickRows, type Factors } from "../../kernel/factors.js";
import { solveRows } from "../../kernel/solve.js";
import { rowLengths } from "../../kernel/sparse.js";
import { MODELS } from "../als/models/index.js";
import type { OtherSide, Terms } from "../als/models/model.js";
import type { Trained } from "../als/scoring.js";
import type { Ratings } from "../prepare/merge.js";

/** The items' side of an ALS model. */
export interface ItemModel extends Trained {
  items: OtherSide;
}

type History = Pick<Ratings, "columns" | "values">;

/** A row for each history, with the entries that pass. */
export function joinHistories(histories: History[], passes: (item: number, value: number) => boolean): Ratings {
  const size = sum(histories.map(({ columns }) => columns.length));
  const offsets = new Uint32Array(histories.length + 1);
  const columns = new Uint32Array(size);
  const values = new Float32Array(size);
  let count = 0;
  histories.forEach((history, row) => {
    for (let i = 0; i < history.columns.length; i++) {
      if (!passes(history.columns[i], history.values[i])) continue;
      columns[count] = history.columns[i];
      values[count++] = history.values[i];
    }
    offsets[row + 1] = count;
  });
  return { offsets, columns: columns.subarray(0, count), values: values.subarray(0, count) };
}

/** The rows that training would give. */
export function solveUsers(model: ItemModel, histories: History[], known: Uint8Array): Factors {
  const least = Math.fround(model.settings.minValue ?? -Infinity);
  const ratings = joinHistories(histories, (item, value) => known[item] === 1 && value >= least);
  return solveWithTerms(model, ratings, MODELS[model.settings.model].terms(ratings, model.settings));
}

/** The rows for ratings whose values are their weights. */
export function solveWeighted(model: ItemModel, ratings: Ratings): Factors {
  return solveWithTerms(model, ratings, {
    counts: rowLengths(ratings),
    weights: ratings.values,
    targets: ratings.values,
  });
}

function solveWithTerms({ settings, scale, items }: ItemModel, ratings: Ratings, terms: Terms): Factors {
  // The kernel copies the factors that it is given, and one user needs few of them.
  const { distinct, codes: columns } = compact(ratings.columns, items.factors.rows);
  const needed = { ...items, factors: pickRows(items.factors, distinct) };
  const systems = MODELS[settings.model].systems({ ...ratings, columns, ...terms }, needed, settings, scale);
  return solveRows(systems, settings.nonnegative ? "nonnegative" : "cholesky");
}
