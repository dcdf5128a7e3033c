import { sum } from "../../base/arrays.js";
import { InputError } from "../../base/errors.js";
import { counted, listed } from "../../base/format.js";
import type { OpenStore } from "../../store/store.js";
import { inspectSideTables } from "../catalogues/inspect.js";
import { catalogueColumns, type CatalogueSource } from "../catalogues/items.js";
import { userColumns, type UserSource } from "../catalogues/users.js";
import { findFiles, versionOf } from "../files/find.js";
import type { InputFile } from "../files/input-file.js";
import type { InputOptions } from "../options.js";
import { shareOut, type Sizing } from "../tables/pieces.js";
import { describeSources, fileNames, type ReadingPlan } from "../tables/plan.js";
import { sortFiles } from "./choose.js";
import { describeSource, shareDateOrders, type RatingSource } from "./source.js";

/** The location holds no ratings file, though it may hold a catalogue. */
export class NoRatingsError extends InputError {}

export interface InputPlan extends ReadingPlan<RatingSource> {
  estimatedRows: number;
  hasTimestamps: boolean;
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
  const sorted = await sortFiles(open, { ...found, files }, options);
  const { sources, passedOver, warnings } = sorted;
  if (sources.length === 0) throw noRatings(input, found.files, found.single);

  checkRatingsAgree(sources);
  warnings.push(...dropTimesUnlessAllHaveThem(sources), ...warnOfCopies(sources));
  shareDateOrders(sources);
  const catalogues = await inspectSideTables(
    open,
    given ?? sorted.catalogues,
    options,
    catalogueColumns,
    given ? undefined : warnings,
  );
  const userTables = await inspectSideTables(open, sorted.userTables, options, userColumns, warnings);
  if (given) passedOver.push(...sorted.catalogues.map(({ name }) => name));

  const used = [...sources, ...catalogues, ...userTables].map(({ table }) => table.file);
  const mention = (label: string, names: string[]) => (names.length > 0 ? [`${label}: ${listed(names)}.`] : []);
  return {
    estimatedRows: sum(sources.map(({ table }) => table.estimatedRows)),
    hasTimestamps: sources[0].columns.time !== undefined,
    notes: [
      ...atMostAFew(describeSources("Ratings", sources, describeSource), "layout"),
      ...mention("Catalogue", fileNames(catalogues)),
      ...mention("Users", fileNames(userTables)),
      ...mention("Passed over", passedOver),
    ],
    warnings: atMostAFew([...new Set(warnings)], "warning"),
    ...versionOf(used),
    sources,
    pieces: shareOut(sources, sizing),
    maxBadRows: options.maxBadRows,
    catalogues,
    userTables,
  };
}

const addressOf = ({ location, key, member }: InputFile) => `${location}/${key}#${member?.start}`;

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

function checkRatingsAgree(sources: RatingSource[]): void {
  const without = sources.filter(({ columns }) => columns.rating === undefined);
  if (without.length === 0 || without.length === sources.length) return;
  throw new InputError(
    `${listed(fileNames(without))}: no rating column, though the other files have one. Move one kind elsewhere, or count every row as 1 with --columns user,item`,
  );
}

function dropTimesUnlessAllHaveThem(sources: RatingSource[]): string[] {
  const without = sources.filter(({ columns }) => columns.time === undefined);
  if (without.length === 0 || without.length === sources.length) return [];
  for (const source of sources) source.columns.time = undefined;
  return [`There are no timestamps in ${listed(fileNames(without))}, so those of the other files are not used.`];
}

/** `ratings.csv` beside `ratings.csv.gz`, or an archive beside what was unpacked from it. */
function warnOfCopies(sources: RatingSource[]): string[] {
  const seen = new Map<string, string>();
  return fileNames(sources).flatMap((name) => {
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
