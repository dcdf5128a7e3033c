// Sorts the files of a folder into ratings, catalogues, user tables and the rest.
import pMap from "p-map";
import { InputError } from "../../base/errors.js";
import { REQUESTS_AT_ONCE } from "../../store/objects.js";
import type { OpenStore } from "../../store/store.js";
import { columnsFor, type ColumnRole } from "../column-names.js";
import type { FoundFiles } from "../files/find.js";
import type { InputFile } from "../files/input-file.js";
import type { InputOptions } from "../options.js";
import { mostly, valuesIn } from "../tables/columns.js";
import { inspectTable } from "../tables/inspect.js";
import type { Inspected } from "../tables/table.js";
import { findColumns } from "./columns.js";
import { isMeantAsRatings, kindByName } from "./file-names.js";
import { ratingHints, sourceOf, warningsAbout, type RatingSource } from "./source.js";

export interface SortedFiles {
  sources: RatingSource[];
  catalogues: InputFile[];
  userTables: InputFile[];
  /** The names of files that plainly hold no ratings. Less plain cases are among the warnings. */
  passedOver: string[];
  warnings: string[];
}

/** A file that can be read as ratings. */
interface Candidate {
  kind: "candidate";
  source: RatingSource;
  warnings: string[];
  /** Whether its would-be ids are decimals. */
  isMeasurements: boolean;
}

type FileKind =
  Candidate | { kind: "unreadable"; error: InputError } | { kind: "catalogue" | "users" | "other" | "empty" };

export async function sortFiles(
  open: OpenStore,
  { files, single }: FoundFiles,
  options: InputOptions,
): Promise<SortedFiles> {
  const kinds = await pMap(files, (file) => classify(open, file, single, options), { concurrency: REQUESTS_AT_ONCE });
  const candidates = kinds.filter((found) => found.kind === "candidate");
  const isMeant = (file: InputFile) => single || isMeantAsRatings(file.name);
  const belongs = likenessTest(candidates, isMeant);
  const sorted: SortedFiles = { sources: [], catalogues: [], userTables: [], passedOver: [], warnings: [] };
  for (const [at, found] of kinds.entries()) {
    const file = files[at];
    if (found.kind === "candidate") {
      if (isMeant(file) || belongs(found)) {
        sorted.sources.push(found.source);
        sorted.warnings.push(...found.warnings);
      } else sorted.warnings.push(`Passed over ${file.name}, whose columns are not those of the ratings.`);
    } else if (found.kind === "unreadable") {
      if (isMeant(file) || candidates.length === 0) throw found.error;
      sorted.warnings.push(`Passed over a file that does not read as ratings. ${found.error.message}`);
    } else if (found.kind === "catalogue") sorted.catalogues.push(file);
    else if (found.kind === "users") sorted.userTables.push(file);
    else sorted.passedOver.push(found.kind === "empty" ? `${file.name} (no rows)` : file.name);
  }
  return sorted;
}

async function classify(open: OpenStore, file: InputFile, single: boolean, options: InputOptions): Promise<FileKind> {
  let kind = single ? undefined : kindByName(file.name);
  if (kind === "other") return { kind };
  const hints = ratingHints(options);
  try {
    const inspected = await inspectTable(open, file, hints);
    const has = (role: ColumnRole) => columnsFor(inspected.table.names ?? [], role).length > 0;
    if (has("user") && has("item") && has("rating")) kind = undefined;
    if (kind) return { kind };
    if (inspected.sample.length === 0) return { kind: "empty" };
    // Should it turn out not to hold ratings, a table of titles is a catalogue whatever it is called.
    if (!single && has("title") && !has("user") && !has("rating")) kind = "catalogue";
    return await candidateOf(open, inspected, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return kind ? { kind } : { kind: "unreadable", error };
  }
}

async function candidateOf(open: OpenStore, inspected: Inspected, options: InputOptions): Promise<Candidate> {
  const columns = findColumns(inspected, options.columns);
  const hasDecimalIds = mostly(valuesIn(inspected, columns.user), (cell) => /^-?\d+\.\d+$/.test(String(cell)));
  return {
    kind: "candidate",
    source: await sourceOf(open, inspected, columns, options),
    warnings: warningsAbout(inspected, columns, options),
    isMeasurements: hasDecimalIds && !inspected.table.names,
  };
}

/** Whether a file whose name says nothing is of one kind with the files that are surest to hold the ratings. */
function likenessTest(candidates: Candidate[], isMeant: (file: InputFile) => boolean) {
  const sources = candidates.map(({ source }) => source);
  const tiers = [
    sources.filter(({ table }) => isMeant(table.file)),
    sources.filter(({ table }) => table.names),
    sources,
  ];
  const sure = tiers.find((tier) => tier.length > 0) ?? [];
  const haveRatings = sure.some(({ columns }) => columns.rating !== undefined);
  const widths = new Set(sure.map(({ table }) => table.width));
  return ({ source: { table, columns }, isMeasurements }: Candidate) =>
    (columns.rating !== undefined) === haveRatings &&
    (table.names !== undefined || widths.has(table.width)) &&
    (!isMeasurements || candidates.length === 1);
}
