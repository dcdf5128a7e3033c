// Works out from the start of a file what form its points are in.
import { sum } from "../../base/arrays.js";
import { InputError } from "../../base/errors.js";
import { counted, listed } from "../../base/format.js";
import type { OpenStore } from "../../store/store.js";
import type { InputFile } from "../files/input-file.js";
import { commonest } from "../groups.js";
import { unlessBad } from "../tables/cells.js";
import { columnName, warnOfTitles } from "../tables/columns.js";
import { inspectTable } from "../tables/inspect.js";
import { describeFormat, type Inspected, type Table } from "../tables/table.js";
import { NO_DELIMITER } from "../text/fields.js";
import { detectMark, type MarkRule } from "../values/numbers.js";
import { chooseColumns, looksNumeric, type ColumnRules, type PointColumns } from "./columns.js";
import type { ReadingOptions } from "./options.js";
import { parsePoint, vectorIn } from "./vectors.js";

/** The user's options, and what the job or a saved model expects. */
export interface ReadingRules extends ReadingOptions, ColumnRules {
  dimensions?: number;
  /** The columns that a model was told to use, for a file that has more of them than features. */
  earlier?: Omit<ColumnRules, "columns">;
}

/** A file, and how its rows become points. It is JSON. */
export type PointSource = {
  table: Table;
  sparse: boolean;
  /** Unknown for LIBSVM until all of it has been read. */
  dimensions?: number;
} & (
  | { form: "columns"; columns: PointColumns; mark: MarkRule; warnings: string[] }
  | { form: "mllib" }
  | { form: "libsvm"; base: number }
);

const NUMBER = String.raw`[-+]?[\d.][\d.eE+-]*`;
const LIBSVM = new RegExp(String.raw`^(${NUMBER}\s+)?(qid:\d+\s+)?\d+:${NUMBER}(\s+\d+:|\s*(#|$))`);
const MLLIB = new RegExp(String.raw`^(\[|\(?\s*${NUMBER}\s*,\s*[[(]|${NUMBER},\s*${NUMBER}\s[^,]+$)`);
const BARE_NUMBER = new RegExp(`^${NUMBER}$`);

/** Nothing for a file without rows. */
export async function inspectSource(open: OpenStore, file: InputFile, rules: ReadingRules) {
  const isName = (field: string) => /\p{L}/u.test(field) && !looksNumeric(field);
  const hints = { ...rules, columns: undefined, isName, sampleAll: true };
  const whole = await inspectTable(open, file, { ...hints, delimiter: NO_DELIMITER, quotes: "none", header: "no" });
  if (whole.sample.length === 0) return undefined;
  if (whole.table.format !== "text" || !whole.table.dialect) return tableSource(whole, rules);
  const source = rules.delimiter === undefined ? lineSource(whole, rules) : undefined;
  if (source) return source;
  // pandas numbers the columns that have no names, after a blank above its own row numbers.
  const header = rules.header ?? (/^,0,1(,2,.*|,2)?$/.test(String(whole.sample[0][0])) ? "yes" : undefined);
  const inspected = await inspectTable(open, file, { ...hints, header });
  return inspected.sample.length === 0 ? undefined : tableSource(inspected, rules);
}

function lineSource({ table, sample }: Inspected, rules: ReadingRules): PointSource | undefined {
  // A label alone is a LIBSVM point of zeros, but also a row of a one-column table, so it tells nothing.
  const lines = sample.map(([line]) => String(line)).filter((line) => line[0] !== "#" && !BARE_NUMBER.test(line));
  const mostly = (form: RegExp) => lines.filter((line) => form.test(line)).length >= Math.max(1, lines.length / 2);
  const form = mostly(LIBSVM) ? "libsvm" : mostly(MLLIB) ? "mllib" : undefined;
  if (!form) return undefined;
  const flag = (["features", "label", "id"] as const).find((option) => rules[option] !== undefined);
  if (flag) throw new InputError(`--${flag} chooses among columns, and ${table.file.name} has a vector a line`);
  const { dimensions, zeroBased } = rules;
  if (form === "libsvm") return { form, table, sparse: true, dimensions, base: zeroBased ? 0 : 1 };

  const points = lines.flatMap((line) => unlessBad(() => parsePoint(line)) ?? []);
  if (rules.labelled && points.length > 0 && points.every(({ label }) => label === undefined)) {
    throw new InputError(`${table.file.name} has vectors without labels: write each line as label,vector`);
  }
  const sparse = points.some(({ vector }) => vector.indexes);
  return { form, table, sparse, dimensions: commonest(points.map(({ vector }) => vector.size)) ?? dimensions ?? 1 };
}

const dimensionsOf = ({ sizes }: PointColumns) => sum(sizes.map((size) => size || 1));

function tableSource(inspected: Inspected, rules: ReadingRules): PointSource {
  const { table, sample } = inspected;
  let columns = chooseColumns(inspected, rules);
  if (rules.earlier && dimensionsOf(columns) > (rules.dimensions ?? Infinity) && rules.features === undefined) {
    columns = chooseAsBefore(inspected, rules) ?? columns;
  }
  const numeric = [...columns.features, ...(rules.labelled ? [columns.label ?? 0] : [])];
  const cells = sample.flatMap((row) => numeric.map((column) => row[column] ?? ""));
  const mark = rules.decimal ?? detectMark(cells, table);
  const sparse = columns.sizes.some(Boolean) && cells.some((cell) => vectorIn(cell)?.indexes);
  const warnings = warningsAbout(inspected, columns, rules);
  return { form: "columns", table, columns, mark, warnings, sparse, dimensions: dimensionsOf(columns) };
}

/** The choice that was made in training, if it fits this file too. */
function chooseAsBefore(inspected: Inspected, { earlier, label, id, dimensions }: ReadingRules) {
  try {
    const rules = { labelled: false, ...earlier, label: label ?? earlier?.label, id: id ?? earlier?.id };
    const columns = chooseColumns(inspected, rules);
    return dimensionsOf(columns) === dimensions ? columns : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function describePoints(source: PointSource): string {
  if (source.form !== "columns") return source.form === "libsvm" ? "LIBSVM" : "MLlib's text form";
  const { table, columns, mark } = source;
  const name = (column: number) => columnName(table, column);
  const parts = [
    columns.id !== undefined && `id = ${name(columns.id)}`,
    columns.label !== undefined && `label = ${name(columns.label)}`,
    table.names ? `features = ${listed(columns.features.map(name))}` : counted(dimensionsOf(columns), "feature"),
    mark === "comma" && "decimal commas",
  ];
  return `${describeFormat(table)}; ${parts.filter(Boolean).join(", ")}`;
}

/** What the user should know of a file, since it may mean a misreading. */
function warningsAbout(inspected: Inspected, { unused }: PointColumns, { header }: ReadingRules): string[] {
  const { table, sample } = inspected;
  const { name } = table.file;
  const warnings = warnOfTitles(inspected);
  const leftOut = listed(unused.map((column) => columnName(table, column)));
  if (leftOut) warnings.unshift(`${name}: left out ${leftOut}, for not holding numbers.`);
  const countsUp = table.width > 2 && sample[0].every((cell, column) => cell === String(column));
  if (countsUp && !table.names && !header) {
    warnings.push(`${name}: the first row is read as a point. If it numbers the columns, pass --header yes.`);
  }
  return warnings;
}
