// Which columns of a table hold the features, the label and the id.
import { range } from "../../base/arrays.js";
import { InputError } from "../../base/errors.js";
import { listed, quoteForMessage } from "../../base/format.js";
import { commonest } from "../groups.js";
import type { Cell } from "../tables/cells.js";
import { columnName, indexOfName, isIndexName, listColumns, valuesIn } from "../tables/columns.js";
import type { Inspected, Table } from "../tables/table.js";
import { parseValue } from "../values/numbers.js";
import type { ReadingOptions } from "./options.js";
import { vectorIn } from "./vectors.js";

export interface PointColumns {
  features: number[];
  /** For each of those, the size of its vectors, or 0 where it holds plain numbers. */
  sizes: number[];
  label?: number;
  id?: number;
  /** Those that were passed over for not being numbers. */
  unused: number[];
}

export interface ColumnRules extends Pick<ReadingOptions, "features" | "label" | "id"> {
  /** Whether the job reads labels. */
  labelled: boolean;
  /** The features' columns by name, where a model or an earlier file has fixed them. */
  columns?: string[];
}

const ID_NAME = /^(.*[\W_])?(id|Id|ID)$|[a-z](Id|ID)$/;

export function chooseColumns(inspected: Inspected, rules: ColumnRules): PointColumns {
  const { table, sample } = inspected;
  const { names, file } = table;
  const cellsOf = (column: number) => valuesIn(inspected, column);
  const sizes = range(table.width).map((column) => sizeOf(cellsOf(column)));
  const given = rules.features === undefined ? knownFeatures(table, rules.columns) : findColumns(table, rules.features);
  const asked = (flag: "label" | "id") =>
    rules[flag] === undefined ? undefined : findColumn(table, rules[flag], flag);
  let label = asked("label");
  let id = asked("id");
  const twice = [label, id, ...(given ?? [])].find(
    (column, at, all) => column !== undefined && all.indexOf(column) < at,
  );
  if (twice !== undefined) throw new InputError(`${file.name}: ${columnName(table, twice)} is chosen twice`);

  const free = () =>
    range(table.width).filter((column) => column !== label && column !== id && !given?.includes(column));
  const named = (pattern: RegExp) => (names ? free().filter((column) => pattern.test(names[column])) : []);
  const idLike = [...named(ID_NAME), ...free().filter((column) => names && isIndexName(names[column]))];
  const isKey = (column: number) => sizes[column] === undefined && new Set(cellsOf(column)).size === sample.length;
  id ??= idLike[0] ?? free().find((column) => column === 0 && isKey(column));
  label ??= named(/^(label|target)$/i)[0];
  if (rules.labelled) label ??= names ? named(/^y$/i)[0] : free().find((column) => sizes[column] === 0);
  if (rules.labelled && label === undefined) {
    throw new InputError(
      `${file.name}: say with --label which column is to be predicted. It has ${listColumns(table)}`,
    );
  }

  // Spark keeps the raw columns beside the vector that it assembled from them.
  const assembled = named(/^features$/i).filter((column) => sizes[column]);
  const others = free().filter((column) => !idLike.includes(column));
  const chosen = given ?? (assembled.length > 0 ? assembled : undefined);
  const features = chosen ?? others.filter((column) => sizes[column] !== undefined);
  if (features.length === 0) {
    throw new InputError(`${file.name} has no column of numbers to use as features, among ${listColumns(table)}`);
  }
  const isUnused = (column: number) => sizes[column] === undefined && (names?.[column] || cellsOf(column).length > 0);
  const unused = chosen ? [] : others.filter(isUnused);
  return { features, sizes: features.map((column) => sizes[column] ?? 0), label, id, unused };
}

/** The usual size of the cells' vectors, 0 for numbers, and nothing where most are neither. */
function sizeOf(cells: Cell[]): number | undefined {
  const isNumber = (cell: Cell) => typeof cell === "number" || (typeof cell === "string" && looksNumeric(cell));
  const sizes = cells.flatMap((cell) => (isNumber(cell) ? 0 : (vectorIn(cell)?.size ?? [])));
  return sizes.length >= cells.length / 2 ? commonest(sizes) : undefined;
}

/** A number, or what stands in for a missing one. */
export function looksNumeric(text: string): boolean {
  return !Number.isNaN(parseValue(text, "point")) || /^([-+]?inf(inity)?|nan|n\/?a|null|\?)$/i.test(text);
}

function knownFeatures(table: Table, columns?: string[]): number[] | undefined {
  const { names, file } = table;
  if (!names || !columns) return undefined;
  const missing = columns.filter((name) => indexOfName(names, name) < 0);
  if (missing.length === 0) return columns.map((name) => indexOfName(names, name));
  throw new InputError(
    `${file.name} lacks the features ${listed(missing.map(quoteForMessage))}: rename its columns, or choose them with --features`,
  );
}

function findColumns(table: Table, list: string): number[] {
  return list.split(",").flatMap((entry) => {
    const ends = /^\s*(\d+)-(\d+)\s*$/.exec(entry)?.slice(1);
    if (!ends || table.names?.includes(entry)) return findColumn(table, entry, "features");
    const [from, to] = ends.map((end) => findColumn(table, end, "features")).sort((a, b) => a - b);
    return range(to - from + 1).map((offset) => from + offset);
  });
}

function findColumn(table: Table, written: string, flag: string): number {
  const named = indexOfName(table.names ?? [], written.trim());
  const column = named < 0 && /^\d+$/.test(written.trim()) ? Number(written) - 1 : named;
  if (column >= 0 && column < table.width) return column;
  throw new InputError(
    `--${flag}: ${table.file.name} has no column ${quoteForMessage(written)}. It has ${listColumns(table)}`,
  );
}
