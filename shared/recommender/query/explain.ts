import { descending } from "../../base/arrays.js";
import { shortFloat } from "../../base/format.js";
import { nameItem } from "../model/format/catalogue.js";
import type { History } from "../model/format/histories.js";
import { reasonsFor } from "../ranker/reasons.js";
import { popular } from "../ranker/signals/popular.js";
import type { Signal } from "../ranker/signals/signal.js";
import { taste } from "../ranker/signals/taste.js";
import { trending } from "../ranker/signals/trending.js";
import { contributions, learnedFrom } from "./equations.js";
import type { Person } from "./person.js";
import type { Published } from "./published.js";
import type { NamedItem, Recommendation } from "./types.js";

const REASONS = 3;

type Explanation = Pick<Recommendation, "reason" | "signal" | "because">;

export async function explain(model: Published, person: Person, items: number[]): Promise<Explanation[]> {
  const because = person.source === "popular" ? [] : await strongestRatings(model, await person.history(), items);
  const isStars = model.manifest.feedback === "stars";
  const inWords = (signal: Signal, cause?: NamedItem) => ({
    signal: signal.name,
    reason: signal.reason?.(cause && (cause.title ?? cause.item), isStars),
  });
  const reasons = person.ranking && reasonsFor(await person.ranking(), Uint32Array.from(items));
  return items.map((_, i) => {
    if (reasons) {
      const { signal, cause } = reasons[i];
      return {
        ...inWords(signal, cause === undefined ? undefined : nameItem(model.catalogue, cause)),
        because: because[i],
      };
    }
    if (person.source !== "popular") return { ...inWords(taste, because[i]?.[0]), because: because[i] };
    return inWords(model.catalogue.likedNow instanceof Float32Array ? trending : popular);
  });
}

/** For each item row, the ratings that raised its score under ALS most. */
async function strongestRatings(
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
