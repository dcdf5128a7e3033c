// How to read the ratings of one file.
import { listed, quoteForMessage } from "../../base/format.js";
import type { OpenStore } from "../../store/store.js";
import { fitOf, isColumnName } from "../column-names.js";
import { groupsOf } from "../groups.js";
import type { InputOptions } from "../options.js";
import { columnName, isIndexName, mostly, plainName, valuesIn, warnOfTitles } from "../tables/columns.js";
import type { TableHints } from "../tables/inspect.js";
import { wholeTable } from "../tables/pieces.js";
import { readPiece } from "../tables/read.js";
import { describeFormat, type Inspected, type RowTaker, type Table } from "../tables/table.js";
import { needsOrder, provenOrder, type DateOrder } from "../values/dates.js";
import { detectMark, isNumeric, type MarkRule } from "../values/numbers.js";
import { detectUnit, looksLikeTime, type TimeRule } from "../values/times.js";
import { parseColumnsOption, ROLES, type RatingColumns } from "./columns.js";

export interface RatingSource {
  table: Table;
  columns: RatingColumns;
  mark: MarkRule;
  time: TimeRule;
}

/** How many rows are searched for a date that shows which is the day. */
const ROWS_SEARCHED = 2_000_000;

export function ratingHints(options: Partial<InputOptions>): TableHints {
  const given = options.columns === undefined ? [] : [...parseColumnsOption(options.columns).values()];
  const names = given.filter((column) => !/^\d+$/.test(column)).map(plainName);
  return { ...options, isName: (field) => isColumnName(field) || names.includes(plainName(field)) };
}

export function markOf(inspected: Inspected, column?: number): MarkRule {
  return detectMark(column === undefined ? [] : valuesIn(inspected, column), inspected.table);
}

export async function sourceOf(open: OpenStore, inspected: Inspected, columns: RatingColumns, options: InputOptions) {
  const { table } = inspected;
  const source: RatingSource = { table, columns, mark: options.decimal ?? markOf(inspected, columns.rating), time: {} };
  if (columns.time === undefined) return source;
  const times = valuesIn(inspected, columns.time);
  source.time.unit = options.timeUnit ?? detectUnit(times, table.names?.[columns.time]);
  source.time.order = options.dateOrder;
  if (!options.dateOrder && times.some((cell) => needsOrder(String(cell)))) {
    source.time.order = await findOrder(open, table, columns.time);
  }
  return source;
}

/** Reads on until a date proves the order. Dates that then contradict it are bad rows. */
async function findOrder(open: OpenStore, table: Table, column: number): Promise<DateOrder | undefined> {
  let order: DateOrder | undefined;
  let rows = 0;
  const taker: RowTaker = {
    columns: [column],
    take(cells) {
      order = provenOrder(String(cells[column] ?? "").trim());
      taker.done = order !== undefined || ++rows === ROWS_SEARCHED;
    },
  };
  await readPiece(open, table, wholeTable(table), taker, 0);
  return order;
}

/** A day's file may prove nothing by itself. It takes the order on which all files of the same layout agree. */
export function shareDateOrders(sources: RatingSource[]): void {
  const layoutOf = ({ table, columns }: RatingSource) => JSON.stringify([describeFormat(table), table.names, columns]);
  for (const alike of groupsOf(sources, layoutOf).values()) {
    const orders = new Set(alike.flatMap(({ time }) => time.order ?? []));
    if (orders.size === 1) for (const { time } of alike) [time.order] = orders;
  }
}

export function describeSource({ table, columns, mark, time }: RatingSource): string {
  const roles = ROLES.map((role) => {
    const column = columns[role];
    if (column === undefined) return role === "rating" ? "no rating (each row counts as 1)" : "no time";
    return `${role} = ${columnName(table, column)}`;
  });
  const spelling = [
    mark === "comma" && "decimal commas",
    time.order && `dates as ${time.order}`,
    time.unit && `times as ${time.unit}`,
  ];
  return `${describeFormat(table)}; ${[...roles, ...spelling.filter(Boolean)].join(", ")}`;
}

/** What the user should know of a file, since it may mean a misreading. */
export function warningsAbout(inspected: Inspected, columns: RatingColumns, options: InputOptions): string[] {
  const guesses = inspected.table.names ? warnOfUnusedNumbers : warnOfPositions;
  if (options.columns !== undefined) return warnOfTitles(inspected);
  return [...warnOfTitles(inspected), ...guesses(inspected, columns, options), ...warnOfFolders(inspected, columns)];
}

function warnOfUnusedNumbers(inspected: Inspected, columns: RatingColumns): string[] {
  const { file, names = [] } = inspected.table;
  const isUnused = (name: string, column: number) =>
    !Object.values(columns).includes(column) && !isIndexName(name) && !/id$/i.test(name);
  const unused = names.filter((name, at) => isUnused(name, at) && mostly(valuesIn(inspected, at), isNumeric));
  if (columns.rating !== undefined || unused.length === 0) return [];
  const which = listed(unused.map(quoteForMessage));
  return [`${file.name}: no column is named as a rating. If ${which} holds it, pass --columns.`];
}

function warnOfPositions(inspected: Inspected, { time }: RatingColumns, { timeUnit }: InputOptions): string[] {
  const { file, width } = inspected.table;
  if (time !== undefined && !timeUnit && !mostly(valuesIn(inspected, time), looksLikeTime)) {
    return [`${file.name}: column 4 is read as the time, though its values are small. If it is not, pass --columns.`];
  }
  if (width <= 4) return [];
  return [`${file.name} has many columns and no header. If they were not read as you meant, pass --columns.`];
}

function warnOfFolders({ table }: Inspected, { rating }: RatingColumns): string[] {
  const key = /(?:^|\/)([^/=]+)=[^/]*\//.exec(table.file.name)?.[1];
  if (rating !== undefined || !key || !fitOf(key, "rating")) return [];
  return [`The folders are named by ${quoteForMessage(key)}, which is not read as a rating: write it into the files.`];
}
