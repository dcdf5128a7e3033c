// How to read the ratings of one file.
import type { OpenStore } from "../../store/store.js";
import { fitOf, isColumnName, plainName } from "../column-names.js";
import { listed, quoteForMessage } from "../describe.js";
import type { InputOptions } from "../options.js";
import type { TableHints } from "../tables/inspect.js";
import { wholeTable } from "../tables/pieces.js";
import { readPiece } from "../tables/read.js";
import { describeFormat, type Inspected, type RowTaker, type Table } from "../tables/table.js";
import { needsOrder, provenOrder, type DateOrder } from "../values/dates.js";
import { detectMark, isNumeric, type MarkRule } from "../values/numbers.js";
import { detectUnit, looksLikeTime, type TimeRule } from "../values/times.js";
import { isIndexName, mostly, parseColumnsOption, ROLES, valuesIn, type RatingColumns } from "./columns.js";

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
  const { table } = inspected;
  const values = column === undefined ? [] : valuesIn(inspected, column);
  return detectMark(values, table.format === "text" && table.dialect?.delimiter === ";");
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
  const proven = new Map<string, Set<DateOrder>>();
  for (const source of sources) {
    const { order } = source.time;
    if (order) proven.set(layoutOf(source), (proven.get(layoutOf(source)) ?? new Set<DateOrder>()).add(order));
  }
  for (const source of sources) {
    const orders = [...(proven.get(layoutOf(source)) ?? [])];
    if (orders.length === 1) source.time.order = orders[0];
  }
}

export function describeSource({ table, columns, mark, time }: RatingSource): string {
  const roles = ROLES.map((role) => {
    const column = columns[role];
    if (column === undefined) return role === "rating" ? "no rating (each row counts as 1)" : "no time";
    return `${role} = ${table.names ? quoteForMessage(table.names[column]) : `column ${column + 1}`}`;
  });
  const spelling = [
    mark === "comma" && "decimal commas",
    time.order && `dates as ${time.order}`,
    time.unit && `times as ${time.unit}`,
  ];
  return `${describeFormat(table)}; ${[...roles, ...spelling.filter(Boolean)].join(", ")}`;
}

/** What the user should know of a file, since it may mean a misreading. */
export function doubtsAbout(inspected: Inspected, columns: RatingColumns, options: InputOptions): string[] {
  const { file, names } = inspected.table;
  const doubts: string[] = [];
  if (!names && inspected.titles.length > 0) {
    doubts.push(
      `${file.name}: passed over ${listed(inspected.titles.map(quoteForMessage), 2)} above the rows, as a title.`,
    );
  }
  if (options.columns !== undefined) return doubts;
  const unused = (names ?? []).filter(
    (name, column) =>
      !Object.values(columns).includes(column) &&
      !isIndexName(name) &&
      !/id$/i.test(name) &&
      mostly(valuesIn(inspected, column), isNumeric),
  );
  if (columns.rating === undefined && unused.length > 0) {
    doubts.push(
      `${file.name}: no column is named as a rating. If ${listed(unused.map(quoteForMessage))} holds it, pass --columns.`,
    );
  }
  const partition = /(?:^|\/)([^/=]+)=[^/]*\//.exec(file.name)?.[1];
  if (columns.rating === undefined && partition && fitOf(partition, "rating") < Infinity) {
    doubts.push(
      `The folders are named by ${quoteForMessage(partition)}, which is not read as a rating: write it into the files.`,
    );
  }
  if (
    !names &&
    columns.time !== undefined &&
    !options.timeUnit &&
    !mostly(valuesIn(inspected, columns.time), looksLikeTime)
  ) {
    doubts.push(
      `${file.name}: column 4 is read as the time, though its values are small. If it is not, pass --columns.`,
    );
  }
  if (!names && inspected.table.width > 4) {
    doubts.push(`${file.name} has many columns and no header. If they were not read as you meant, pass --columns.`);
  }
  return doubts;
}
