import { InputError } from "../../base/errors.js";
import { counted } from "../../base/format.js";
import type { OpenStore } from "../../store/store.js";
import { inspectCatalogues, readCatalogue, type CatalogueSource } from "../catalogues/items.js";
import { inspectUserTables, readUserTable, type UserSource } from "../catalogues/users.js";
import { describeLayouts, listed } from "../describe.js";
import { findFiles, stateOf } from "../files/find.js";
import type { InputFile } from "../files/input-file.js";
import type { InputOptions } from "../options.js";
import { shareOut, type Sizing } from "../tables/pieces.js";
import { warnOfRejects, type PlacedReject } from "../tables/rejects.js";
import type { Piece } from "../tables/table.js";
import { chooseFiles } from "./choose.js";
import { describeSource, shareDateOrders, type RatingSource } from "./source.js";

/** The location holds no ratings file, though it may hold a catalogue. */
export class NoRatingsError extends InputError {}

/** All that the tasks of a run need to know of its input, with every file pinned to one version. It is JSON. */
export interface InputPlan {
  tasks: number;
  estimatedRows: number;
  hasRatings: boolean;
  hasTimestamps: boolean;
  /** Sentences for the user. */
  detected: string[];
  warnings: string[];
  /** A hash of the keys and versions of all files used. */
  fingerprint: string;
  /** When the newest of them was written, in milliseconds since 1970. */
  modified: number;
  sources: RatingSource[];
  /** Each task's pieces. */
  pieces: Piece[][];
  /** Whether the pieces have been mended once already. */
  realigned: boolean;
  maxBadRows: number;
  catalogues: CatalogueSource[];
  userTables: UserSource[];
}

const MOST_SENTENCES = 8;

export async function planInput(
  open: OpenStore,
  input: string,
  options: InputOptions,
  sizing: Sizing,
): Promise<InputPlan> {
  const found = await findFiles(open, input);
  const given = options.items === undefined ? undefined : await findCatalogue(open, options.items);
  const isGiven = (file: InputFile) => given?.some((other) => addressOf(other) === addressOf(file));
  const files = found.single ? found.files : found.files.filter((file) => !isGiven(file));
  const chosen = await chooseFiles(open, { ...found, files }, options);
  const { sources, passedOver, warnings } = chosen;
  if (sources.length === 0) throw noRatings(input, found.files, found.single);

  const hasRatings = checkRatingsAgree(sources);
  warnings.push(...dropTimesUnlessAllHaveThem(sources), ...warnOfCopies(sources));
  shareDateOrders(sources);
  const catalogues = await inspectCatalogues(open, given ?? chosen.catalogues, options, given ? undefined : warnings);
  const userTables = await inspectUserTables(open, chosen.userTables, options, warnings);
  const sideTables = { catalogues, userTables, maxBadRows: options.maxBadRows };
  if (options.maxBadRows > 0) {
    // Their bad rows will be left out, so they are read once now, while there is a way to say so.
    const onRejects = (rejects: PlacedReject[]) => warnings.unshift(warnOfRejects(rejects));
    await readCatalogue(open, sideTables, onRejects);
    await readUserTable(open, sideTables, onRejects);
  }
  if (given) passedOver.push(...chosen.catalogues.map(({ name }) => name));

  const tables = sources.map(({ table }) => table);
  const pieces = shareOut(tables, sizing);
  const used = [...sources, ...catalogues, ...userTables].map(({ table }) => table.file);
  const mention = (label: string, names: string[]) => (names.length > 0 ? [`${label}: ${listed(names)}.`] : []);
  return {
    tasks: pieces.length,
    estimatedRows: tables.reduce((sum, table) => sum + table.estimatedRows, 0),
    hasRatings,
    hasTimestamps: sources[0].columns.time !== undefined,
    detected: [
      ...atMostAFew(describeLayouts("Ratings", sources, describeSource), "layout"),
      ...mention("Catalogue", namesOf(catalogues)),
      ...mention("Users", namesOf(userTables)),
      ...mention("Passed over", passedOver),
    ],
    warnings: atMostAFew([...new Set(warnings)], "warning"),
    ...stateOf(used),
    sources,
    pieces,
    realigned: false,
    ...sideTables,
  };
}

const addressOf = ({ location, key, member }: InputFile) => `${location}/${key}#${member?.start}`;
const namesOf = (sources: { table: { file: InputFile } }[]) => sources.map(({ table }) => table.file.name);

async function findCatalogue(open: OpenStore, location: string): Promise<InputFile[]> {
  const { files } = await findFiles(open, location);
  if (files.length === 0) throw new InputError(`--items: there is no file at ${location}`);
  return files;
}

function noRatings(input: string, files: InputFile[], single: boolean): InputError {
  if (single) return new InputError(`${input} is empty: it has no rows of ratings`);
  if (files.length === 0) return new NoRatingsError(`${input} does not exist, or holds no data files`);
  const names = listed(files.map(({ name, size }) => (size === 0 ? `${name} (empty)` : name)));
  return new NoRatingsError(`${input} holds no ratings, only ${names}. If one of these has ratings, give its own path`);
}

function checkRatingsAgree(sources: RatingSource[]): boolean {
  const without = sources.filter(({ columns }) => columns.rating === undefined);
  if (without.length === 0 || without.length === sources.length) return without.length === 0;
  throw new InputError(
    `${listed(namesOf(without))}: no rating column, though the other files have one. Move one kind elsewhere, or count every row as 1 with --columns user,item`,
  );
}

function dropTimesUnlessAllHaveThem(sources: RatingSource[]): string[] {
  const without = sources.filter(({ columns }) => columns.time === undefined);
  if (without.length === 0 || without.length === sources.length) return [];
  for (const source of sources) source.columns.time = undefined;
  return [`There are no timestamps in ${listed(namesOf(without))}, so those of the other files are not used.`];
}

/** `ratings.csv` beside `ratings.csv.gz`, or an archive beside what was unpacked from it. */
function warnOfCopies(sources: RatingSource[]): string[] {
  const seen = new Map<string, string>();
  return namesOf(sources).flatMap((name) => {
    const stem = name.replace(/[^/]*\.zip\/|(\.(csv|tsv|txt|dat|jsonl?|parquet|gz))+$/gi, "");
    const twin = seen.get(stem);
    seen.set(stem, name);
    return twin ? [`Both ${twin} and ${name} are read. If one is a copy of the other, move it elsewhere.`] : [];
  });
}

function atMostAFew(sentences: string[], noun: string): string[] {
  const more = sentences.length - MOST_SENTENCES;
  return more > 0 ? [...sentences.slice(0, MOST_SENTENCES), `And ${counted(more, `more ${noun}`)}.`] : sentences;
}
