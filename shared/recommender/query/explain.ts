import { descending } from "../../base/arrays.js";
import { shortFloat } from "../../base/format.js";
import { nameItem } from "../model/format/catalogue.js";
import type { History } from "../model/format/histories.js";
import { contributions, learnedFrom } from "./equations.js";
import type { Published } from "./published.js";
import type { Recommendation } from "./types.js";

const REASONS = 3;

/** For each item row, the ratings that raised its score most. */
export async function explain(
  model: Published,
  history: History,
  items: number[],
): Promise<Recommendation["because"][]> {
  const fit = model.manifest.lists;
  const rated = learnedFrom(fit, history);
  return (await contributions(model, fit, rated, items)).map((added) =>
    [...descending(added).subarray(0, REASONS)]
      .filter((i) => added[i] > 0)
      .map((i) => ({
        ...nameItem(model.catalogue, rated.columns[i]),
        rating: shortFloat(rated.values[i]),
        contribution: shortFloat(Math.fround(added[i])),
      })),
  );
}
