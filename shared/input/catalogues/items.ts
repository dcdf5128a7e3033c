// The items' titles and genres.
import { InputError } from "../../base/errors.js";
import type { OpenStore } from "../../store/store.js";
import { columnsFor } from "../column-names.js";
import type { CatalogueEntry } from "../ratings/types.js";
import { Nested, type Cell } from "../tables/cells.js";
import type { Inspected, Table } from "../tables/table.js";
import { readWhole } from "../tables/whole.js";
import { readId } from "../values/ids.js";
import { isNumeric } from "../values/numbers.js";
import { idColumn } from "./inspect.js";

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

export function catalogueColumns({ table, sample }: Inspected): CatalogueSource {
  const { file, names, width } = table;
  if (width < 2) throw new InputError(`${file.name} has one column, but a catalogue needs an id and a title`);
  if (!names) {
    const flags = width - FLAGGED_GENRES.length;
    const hasFlags = flags >= 2 && sample[0].slice(flags).every((cell) => cell === "0" || cell === "1");
    if (hasFlags) return { table, item: 0, title: 1, flags };
    const hasGenres = width === 3 && !sample.some((cells) => isNumeric(cells[2]) || /^https?:/.test(String(cells[2])));
    return { table, item: 0, title: 1, genres: hasGenres ? 2 : undefined };
  }
  const item = idColumn(names, "item");
  const genres = columnsFor(names, "genres").find((column) => column !== item);
  const isText = (column: number) => sample.some((cells) => cells[column] && !isNumeric(cells[column]));
  const candidates = [...columnsFor(names, "title"), ...columnsFor(names, "item"), ...[...names.keys()].filter(isText)];
  const title = candidates.find((column) => column !== item && column !== genres && !/id$/i.test(names[column]));
  if (title !== undefined || genres !== undefined) return { table, item, title, genres };
  throw new InputError(`${file.name} has no column of titles or genres: name one "title" or "genres"`);
}

/** Where an item is listed twice, the later entry counts. */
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
    for (const entry of rows) entries.set(entry.item, entry);
  }
  return [...entries.values()];
}

function entryOf(cells: Cell[], source: CatalogueSource): CatalogueEntry {
  const written = source.title === undefined ? "" : String(cells[source.title] ?? "");
  const title = written.replace(/\p{Cc}+/gu, " ").trim();
  const genres = genresOf(cells, source).map((genre) => genre.trim());
  const item = readId(cells[source.item], "item");
  return { item, ...(title && { title }), genres: genres.filter((genre) => !NO_GENRE.test(genre)) };
}

function genresOf(cells: Cell[], { genres, flags }: CatalogueSource): string[] {
  if (flags !== undefined) return FLAGGED_GENRES.filter((_, at) => cells[flags + at] === "1");
  const cell = genres === undefined ? "" : (cells[genres] ?? "");
  if (cell instanceof Nested) return cell.values;
  const text = String(cell);
  // A list as Python or JSON prints it.
  const list = /^\[(.*)\]$/.exec(text)?.[1];
  if (list !== undefined) return list.split(",").map((genre) => genre.trim().replace(/^["']|["']$/g, ""));
  return text.split(text.includes("|") ? "|" : /[,;]/);
}
