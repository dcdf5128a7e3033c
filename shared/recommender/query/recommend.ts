import { shortFloat } from "../../base/format.js";
import { dotRows } from "../../kernel/factors.js";
import { includes } from "../../kernel/sparse.js";
import { asQueries, predictor, scoreOffset } from "../als/scoring.js";
import { nameItem } from "../model/format/catalogue.js";
import { topUp } from "./best.js";
import type { Options } from "./checks.js";
import { fromStored, unknownField, type Entry, type Filter } from "./filters.js";
import type { Person } from "./person.js";
import { itemVectors, type Published } from "./published.js";
import type { Recommendation, Recommendations } from "./types.js";

/** A person's best items: from their stored list as far as that goes, and from the factors after that. */
export async function recommend(
  model: Published,
  person: Person,
  filter: Filter,
  options: Options,
): Promise<Recommendations> {
  const { user, source } = person;
  const stored = fromStored(model, options.keepSeen ? undefined : person.list, filter, options.n);
  const entries = stored.complete ? stored.entries : await continued(model, person, filter, options, stored.entries);
  const items = entries.map(({ row, score, rating }) => {
    const item: Recommendation = Object.assign(nameItem(model.catalogue, row), { score: shortFloat(score) });
    if (rating !== undefined) item.rating = shortFloat(rating);
    return item;
  });
  if (options.explain && source !== "popular") {
    const { explain } = await import("./explain.js");
    const rows = entries.map(({ row }) => row);
    (await explain(model, await person.history(), rows)).forEach((because, i) => (items[i].because = because));
  }
  return { user, source, items, ...unknownField(filter.unknown) };
}

async function continued(model: Published, person: Person, filter: Filter, options: Options, first: Entry[]) {
  const [history, scoreOf, ratingOf] = await Promise.all([
    options.keepSeen ? undefined : person.history(),
    scorer(model, person),
    rater(model, person),
  ]);
  const passes = (row: number) => filter.passes(row) && !(history && includes(history.columns, row));
  const entries: Entry[] = topUp(first, options.n, model.catalogue.known.length, passes, scoreOf);
  for (const entry of entries) entry.rating ??= ratingOf?.(entry.row);
  return entries;
}

async function scorer(model: Published, person: Person): Promise<(row: number) => number> {
  if (person.source === "popular" || !person.vector) return (row) => model.catalogue.counts[row];
  const fit = model.manifest.lists;
  const [vector, items] = await Promise.all([person.vector(fit), itemVectors(model, fit)]);
  const query = asQueries(fit, vector);
  const offset = scoreOffset(fit, vector, 0);
  return (row) => Math.fround(dotRows(query, 0, items, row) + offset);
}

async function rater(model: Published, person: Person): Promise<((row: number) => number) | undefined> {
  const fit = model.manifest.ratings;
  if (!fit) return undefined;
  if (!person.vector) return (row) => model.catalogue.fallbackRatings[row];
  const [vector, items] = await Promise.all([person.vector(fit), itemVectors(model, fit)]);
  const predict = predictor(fit, vector, items);
  return (row) => Math.fround(predict(0, row));
}
