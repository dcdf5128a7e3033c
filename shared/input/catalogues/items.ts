// The items' titles and genres.
import { range } from "../../base/arrays.js";
import { InputError } from "../../base/errors.js";
import type { OpenStore } from "../../store/store.js";
import { columnsFor, fitOf } from "../column-names.js";
import { givenColumns, parseColumnOption } from "../column-option.js";
import type { InputOptions } from "../options.js";
import type { CatalogueEntry } from "../ratings/types.js";
import { Nested, type Cell } from "../tables/cells.js";
import { columnName, listColumns } from "../tables/columns.js";
import type { Inspected, Table } from "../tables/table.js";
import { readWhole } from "../tables/whole.js";
import { spellingAmong } from "../values/id-spelling.js";
import { readId } from "../values/ids.js";
import { isNumeric } from "../values/numbers.js";
import { idColumn } from "./inspect.js";
import { cleanTitle, findTitleInCatalogue } from "./titles.js";

export interface CatalogueSource {
  table: Table;
  item: number;
  title?: number;
  genres?: number;
  /** Where MovieLens 100K's genre flags begin. */
  flags?: number;
}

/** The genres that the last 19 columns of `u.item` stand for, the first being none. */
const FLAGGED_GENRES = `unknown Action Adventure Animation Children's Comedy Crime Documentary Drama Fantasy Film-Noir
  Horror Musical Mystery Romance Sci-Fi Thriller War Western`.split(/\s+/);
const NO_GENRE = /^(|unknown|\(no genres listed\)|\\N)$/;

export function itemColumnsOption({ itemColumns }: InputOptions) {
  const isRole = (name: string, role: "id" | "title" | "genres") =>
    name === role || fitOf(name, role === "id" ? "item" : role) !== undefined;
  return parseColumnOption("--item-columns", itemColumns, ["id", "title", "genres"], isRole);
}

/** What `--item-columns` leaves out is detected. */
export function catalogueColumns(inspected: Inspected, options: InputOptions): CatalogueSource {
  const { table, sample } = inspected;
  const { file, names, width } = table;
  if (width < 2) throw new InputError(`${file.name} has one column, but a catalogue needs an id and a title`);
  const given = givenColumns(table, itemColumnsOption(options));
  const item = given.id ?? idColumn(names, "item");
  const free = range(width).filter((column) => column !== item && column !== given.title && column !== given.genres);
  const source: CatalogueSource = { table, item, title: given.title, genres: given.genres };
  if (names) {
    if (!("genres" in given)) source.genres = columnsFor(names, "genres").find((column) => free.includes(column));
    const rest = free.filter((column) => column !== source.genres);
    if (!("title" in given)) source.title = findTitleInCatalogue(inspected, rest, item);
  } else {
    if (!("title" in given)) source.title = free.shift();
    const flags = width - FLAGGED_GENRES.length;
    const hasFlags = flags >= 2 && sample[0].slice(flags).every((cell) => cell === "0" || cell === "1");
    const hasGenres =
      width === 3 && !sample.some((cells) => isNumeric(cells[free[0]]) || /^https?:/.test(String(cells[free[0]])));
    if (!("genres" in given)) Object.assign(source, hasFlags ? { flags } : hasGenres && { genres: free[0] });
  }
  if ((source.title ?? source.genres ?? source.flags) !== undefined) return source;
  const remedy = `choose them with --item-columns id=NAME,title=NAME,genres=NAME. It has ${listColumns(table)}`;
  throw new InputError(`${file.name} has no column of titles or genres: ${remedy}`);
}

export function describeCatalogue({ table, item, title, genres, flags }: CatalogueSource): string {
  const describe = (role: string, column?: number) =>
    column === undefined ? `no ${role}` : `${role} = ${columnName(table, column)}`;
  const genreFlags = flags !== undefined && `genres = the flags from column ${flags + 1} on`;
  return [describe("id", item), describe("title", title), genreFlags || describe("genres", genres)].join(", ");
}

/** Where an item is listed twice, the later entry counts, and the earlier one fills in what that lacks. */
export async function readCatalogue(
  open: OpenStore,
  { catalogues, maxBadRows }: { catalogues: CatalogueSource[]; maxBadRows: number },
  warnings?: string[],
) {
  const entries = new Map<string, CatalogueEntry>();
  for (const source of catalogues) {
    const { table, item, title, genres, flags } = source;
    const columns = flags === undefined ? [item, title, genres].filter((column) => column !== undefined) : undefined;
    const rows = await readWhole(open, table, (cells) => entryOf(cells, source), { columns, maxBadRows, warnings });
    for (const entry of rows) {
      const earlier = entries.get(entry.item);
      entries.set(entry.item, {
        ...earlier,
        ...entry,
        genres: entry.genres.length > 0 ? entry.genres : (earlier?.genres ?? []),
      });
    }
  }
  return [...entries.values()];
}

/** The catalogue with ids as the ratings spell them, and with the log's own titles where it has none. */
export function catalogueFor(items: Set<string>, listed: CatalogueEntry[], logTitles: Map<string, string>) {
  const entries = new Map<string, CatalogueEntry>();
  for (const entry of [...listed, ...[...logTitles].map(([item, title]) => ({ item, title, genres: [] }))]) {
    const item = spellingAmong(items, entry.item);
    entries.set(item, { ...entry, ...entries.get(item), item });
  }
  return [...entries.values()];
}

function entryOf(cells: Cell[], source: CatalogueSource): CatalogueEntry {
  const title = source.title === undefined ? "" : cleanTitle(cells[source.title]);
  const genres = genresOf(cells, source).map((genre) => genre.trim());
  const item = readId(cells[source.item], "item");
  return { item, ...(title && { title }), genres: genres.filter((genre) => !NO_GENRE.test(genre)) };
}

function genresOf(cells: Cell[], { table, genres, flags }: CatalogueSource): string[] {
  if (flags !== undefined) return FLAGGED_GENRES.filter((_, at) => cells[flags + at] === "1");
  const cell = genres === undefined ? "" : (cells[genres] ?? "");
  if (cell instanceof Nested) return cell.values;
  const text = String(cell);
  // A list as Python or JSON prints it.
  const list = /^\[(.*)\]$/.exec(text)?.[1];
  if (list !== undefined) return list.split(",").map((genre) => genre.trim().replace(/^["']|["']$/g, ""));
  // RecBole separates them by spaces.
  if (table.names?.[genres ?? -1]?.endsWith(":token_seq") && !/[|,]/.test(text)) return text.split(" ");
  return text.split(text.includes("|") ? "|" : /[,;]/);
}
