// Sorts the files of a folder into ratings, catalogues, user tables and the rest.
import pMap from "p-map";
import { InputError } from "../../base/errors.js";
import { REQUESTS_AT_ONCE } from "../../store/objects.js";
import type { OpenStore } from "../../store/store.js";
import { columnsFor, type Role } from "../column-names.js";
import type { Found } from "../files/find.js";
import type { InputFile } from "../files/input-file.js";
import type { InputOptions } from "../options.js";
import { inspectTable } from "../tables/inspect.js";
import type { Inspected } from "../tables/table.js";
import { findColumns, mostly, valuesIn } from "./columns.js";
import { isMeantAsRatings, kindByName } from "./file-names.js";
import { doubtsAbout, ratingHints, sourceOf, type RatingSource } from "./source.js";

export interface Chosen {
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
  doubts: string[];
  /** Whether its would-be ids are decimals. */
  isMeasurements: boolean;
}

type Verdict =
  Candidate | { kind: "unreadable"; error: InputError } | { kind: "catalogue" | "users" | "other" | "empty" };

export async function chooseFiles(open: OpenStore, { files, single }: Found, options: InputOptions): Promise<Chosen> {
  const verdicts = await pMap(files, (file) => judge(open, file, single, options), { concurrency: REQUESTS_AT_ONCE });
  const candidates = verdicts.filter((verdict) => verdict.kind === "candidate");
  const isMeant = (file: InputFile) => single || isMeantAsRatings(file.name);
  const belongs = likenessTest(candidates, isMeant);
  const chosen: Chosen = { sources: [], catalogues: [], userTables: [], passedOver: [], warnings: [] };
  for (const [at, verdict] of verdicts.entries()) {
    const file = files[at];
    if (verdict.kind === "candidate") {
      if (isMeant(file) || belongs(verdict)) {
        chosen.sources.push(verdict.source);
        chosen.warnings.push(...verdict.doubts);
      } else chosen.warnings.push(`Passed over ${file.name}, whose columns are not those of the ratings.`);
    } else if (verdict.kind === "unreadable") {
      if (isMeant(file) || candidates.length === 0) throw verdict.error;
      chosen.warnings.push(`Passed over a file that does not read as ratings. ${verdict.error.message}`);
    } else if (verdict.kind === "catalogue") chosen.catalogues.push(file);
    else if (verdict.kind === "users") chosen.userTables.push(file);
    else chosen.passedOver.push(verdict.kind === "empty" ? `${file.name} (no rows)` : file.name);
  }
  return chosen;
}

async function judge(open: OpenStore, file: InputFile, single: boolean, options: InputOptions): Promise<Verdict> {
  let kind = single ? undefined : kindByName(file.name);
  if (kind === "other") return { kind };
  const hints = ratingHints(options);
  try {
    const inspected = await inspectTable(open, file, hints);
    const has = (role: Role) => columnsFor(inspected.table.names ?? [], role).length > 0;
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
    doubts: doubtsAbout(inspected, columns, options),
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
