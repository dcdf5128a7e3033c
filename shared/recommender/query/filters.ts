import type { Scored } from "../../base/best.js";
import { quoteForMessage } from "../../base/format.js";
import { findItem, genresOf } from "../model/format/catalogue.js";
import type { StoredList } from "../model/format/records.js";
import type { Options } from "./checks.js";
import { QueryError } from "./errors.js";
import type { Published } from "./published.js";

export interface Filter {
  /** Whether an item may be listed. */
  passes(row: number): boolean;
  /** The ids in the allow and deny lists that the model cannot score. */
  unknown: string[];
  /** Whether it names the items, or how well known they must be. */
  decidesOnRareItems: boolean;
}

const GENRES_SHOWN = 30;

export async function filterOf(model: Published, { allow, deny, genres, minRatings }: Options): Promise<Filter> {
  const { catalogue } = model;
  const unknown = new Set<string>();
  function rowsOf(ids: string[]): Set<number> {
    const rows = new Set<number>();
    for (const id of ids) {
      const row = findItem(catalogue, id);
      if (row !== undefined && catalogue.known[row]) rows.add(row);
      else unknown.add(id);
    }
    return rows;
  }
  const allowed = allow && rowsOf(allow);
  const denied = deny && rowsOf(deny);
  const members = genres?.length ? await membersOf(model, genres) : undefined;
  return {
    unknown: [...unknown],
    decidesOnRareItems: allow !== undefined || minRatings !== undefined,
    passes: (row) =>
      catalogue.known[row] === 1 &&
      catalogue.counts[row] >= (minRatings ?? 0) &&
      (allowed?.has(row) ?? true) &&
      !denied?.has(row) &&
      (members?.some((rows) => rows.has(row)) ?? true),
  };
}

const plain = (genre: string) => genre.trim().normalize().toLowerCase();

async function membersOf(model: Published, genres: string[]): Promise<Set<number>[]> {
  const index = await model.loadOnce("genres", async () => {
    const found = new Map<string, { name: string; rows: Set<number> }>();
    for (const row of model.catalogue.known.keys()) {
      for (const name of genresOf(model.catalogue, row)) {
        const genre = found.get(plain(name)) ?? { name, rows: new Set() };
        genre.rows.add(row);
        found.set(plain(name), genre);
      }
    }
    return found;
  });
  if (index.size === 0) throw new QueryError("the items have no genres: train with --items FILE, with a genres column");
  return genres.map((wanted) => {
    const genre = index.get(plain(wanted));
    if (genre) return genre.rows;
    const largest = [...index.values()].sort((a, b) => b.rows.size - a.rows.size).slice(0, GENRES_SHOWN);
    const names = largest.map(({ name }) => name).sort();
    throw new QueryError(
      `no item has the genre ${quoteForMessage(wanted)}: there are ${names.join(", ")}${index.size > GENRES_SHOWN ? " and more" : ""}`,
    );
  });
}

export interface Entry extends Scored {
  rating?: number;
}

/** The first `n` of a stored list that pass, and whether scoring all items would find no more. */
export function fromStored({ manifest }: Published, list: StoredList | undefined, { passes }: Filter, n: number) {
  const entries: Entry[] = [];
  if (!list) return { entries, complete: false };
  for (let i = 0; i < list.items.length && entries.length < n; i++) {
    if (passes(list.items[i])) entries.push({ row: list.items[i], score: list.scores[i], rating: list.ratings?.[i] });
  }
  return { entries, complete: entries.length === n || list.items.length < manifest.top };
}

/** The field appears only where there is something to tell. */
export const unknownField = (unknown: string[]) => (unknown.length > 0 ? { unknown } : {});
