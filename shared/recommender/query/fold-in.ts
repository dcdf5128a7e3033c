// Someone new: one row, solved against the published items.
import { quoteForMessage, shortFloat } from "../../base/format.js";
import { isZeroRow } from "../../kernel/factors.js";
import { findItem } from "../model/format/catalogue.js";
import type { History } from "../model/format/histories.js";
import { solveVector } from "./equations.js";
import { QueryError } from "./errors.js";
import { likedValue } from "./info.js";
import { NEW_USER, unknownUser, type Person } from "./person.js";
import type { Published } from "./published.js";

type Ratings = { item: string; rating?: number }[];

export async function foldIn(model: Published, ratings: Ratings): Promise<{ person: Person; unknown: string[] }> {
  const { lists, popular } = model.manifest;
  const { history, unknown } = historyOf(model, ratings);
  if (history.columns.length === 0) return { person: unknownUser(NEW_USER), unknown };
  const taste = await solveVector(model, lists, history);
  const person: Person = {
    user: NEW_USER,
    source: popular || isZeroRow(taste, 0) ? "popular" : "fold-in",
    history: async () => history,
    vector: async (fit) => (fit.role === lists.role ? taste : solveVector(model, fit, history)),
  };
  return { person, unknown };
}

/** Repeats merge as they do in training by default: the last of a person's stars stands, and counts add up. */
function historyOf({ manifest, catalogue }: Published, ratings: Ratings): { history: History; unknown: string[] } {
  const { min, max } = manifest.lists.scale;
  const areStars = manifest.feedback === "stars";
  const values = new Map<number, number>();
  const unknown = new Set<string>();
  for (const { item, rating = likedValue(manifest) } of ratings) {
    // Unless the model was trained on zeros, a zero says "not seen".
    if (rating === 0 && min > 0) continue;
    if (areStars && (Math.fround(rating) > max || Math.fround(rating) < Math.min(0, min))) {
      const scale = `${shortFloat(min)} to ${shortFloat(max)}`;
      throw new QueryError(
        `the rating ${rating} of item ${quoteForMessage(item)} is off the model's scale: rate from ${scale}`,
      );
    }
    const row = findItem(catalogue, item);
    if (row === undefined || !catalogue.known[row]) unknown.add(item);
    else values.set(row, rating + (areStars ? 0 : (values.get(row) ?? 0)));
  }
  const columns = Uint32Array.from(values.keys()).sort();
  return {
    history: { columns, values: Float32Array.from(columns, (row) => values.get(row) ?? 0) },
    unknown: [...unknown],
  };
}
