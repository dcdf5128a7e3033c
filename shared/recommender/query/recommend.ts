import { shortFloat } from "../../base/format.js";
import { dotRows } from "../../kernel/factors.js";
import { includes } from "../../kernel/sparse.js";
import { asQueries, predictor, scoreOffset } from "../als/scoring.js";
import { nameItem, popularityOf } from "../model/format/catalogue.js";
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
  const isAsStored = options.keepSeen === undefined || options.keepSeen === (model.manifest.repeats ?? false);
  const stored = fromStored(
    model,
    isAsStored && !keepsDislikes(model, options) ? person.list : undefined,
    filter,
    options.n,
  );
  const entries = stored.complete ? stored.entries : await continued(model, person, filter, options, stored.entries);
  const items = entries.map(({ row, score, rating }) => {
    const item: Recommendation = Object.assign(nameItem(model.catalogue, row), { score: shortFloat(score) });
    if (rating !== undefined) item.rating = shortFloat(rating);
    return item;
  });
  if (options.explain) {
    const { explain } = await import("./explain.js");
    const rows = entries.map(({ row }) => row);
    (await explain(model, person, rows)).forEach((explanation, i) => Object.assign(items[i], explanation));
  }
  return { user, source, items, ...unknownField(filter.unknown) };
}

/** Under `--repeats`, `auto` still leaves out what the user disliked or sent back, unless `keepSeen` is asked for. */
const keepsDislikes = ({ manifest }: Published, { keepSeen }: Options) =>
  keepSeen === true && manifest.blend !== undefined;

/** The items of a person's history that a list leaves out. */
async function leftOut({ manifest }: Published, person: Person, { keepSeen }: Options): Promise<Uint32Array> {
  if (keepSeen) return new Uint32Array();
  const { columns, values } = await person.history();
  if (keepSeen === false || !manifest.repeats) return columns;
  const neutral = Math.fround(manifest.blend?.thresholds.neutral ?? -Infinity);
  return columns.filter((_, i) => values[i] < neutral);
}

async function continued(model: Published, person: Person, filter: Filter, options: Options, first: Entry[]) {
  const [excluded, scoreOf, ratingOf] = await Promise.all([
    leftOut(model, person, options),
    scorer(model, person),
    rater(model, person),
  ]);
  const passes = (row: number) => filter.passes(row) && !includes(excluded, row);
  const entries: Entry[] = topUp(first, options.n, model.catalogue.known.length, passes, scoreOf);
  for (const entry of entries) entry.rating ??= ratingOf?.(entry.row);
  return entries;
}

async function scorer(model: Published, person: Person): Promise<(row: number) => number> {
  if (person.ranking) {
    const [{ scores }] = (await person.ranking()).scoreCatalogue([0], true);
    // Another machine rounds in another way, which must not reorder the stored list.
    const { list } = person;
    list?.items.forEach((row, place) => (scores[row] = list.scores[place]));
    return (row) => scores[row];
  }
  if (person.source === "popular" || !person.vector) return (row) => popularityOf(model.catalogue)[row];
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
