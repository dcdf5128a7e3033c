// Tells a file's title, comments and header from its data.
import { isComment, NAMES_TRIED, usualWidth, withoutComments, type IsName, type SampledRow } from "./dialect.js";

export interface HeaderRule {
  isName: IsName;
  /** What the user said. */
  header?: "yes" | "no";
}

export interface Top {
  names?: string[];
  width: number;
  /** Lines of text above the table that are not marked as comments. */
  titles: string[];
  /** The index of the first row of data. */
  firstRow: number;
}

const MOST_ROWS_ABOVE = 30;
/** What database shells and Markdown draw under a header. */
const RULE = /^(?=.*[-=]{2})[-=\s|+:,;]+$/;

const filled = (row: SampledRow) => row.fields.filter((field) => field !== "");
const isWordy = (row: SampledRow) => !row.fields.some((field) => /^[-+]?[\d.,]+$/.test(field));
const namesIn = (row: SampledRow) => row.fields.map((field, at) => (at === 0 ? field.replace(/^#\s*/, "") : field));

export function findTop(rows: SampledRow[], rule: HeaderRule): Top {
  const width = usualWidth(withoutComments(rows));
  const first = Math.max(
    0,
    rows.findIndex((row) => !isPreface(row, width)),
  );
  const header = rule.header === "no" ? undefined : findHeader(rows, first, width, rule);
  const above = rows.slice(0, header ?? first).map(({ text }) => text);
  const titles = above.filter((text) => !isComment(text) && !RULE.test(text));
  if (header === undefined) return { width, titles, firstRow: first };
  const names = namesIn(rows[header]);
  return { names, width: names.length, titles, firstRow: header + (RULE.test(rows[header + 1]?.text ?? "") ? 2 : 1) };
}

/** A comment, a rule, or a title: words that are not cut into fields, though a spreadsheet may have padded them. */
function isPreface(row: SampledRow, width: number): boolean {
  const { text, fields } = row;
  if (isComment(text)) return fields.length !== width || !/^#\w/.test(text);
  if (RULE.test(text) || /^"?sep=."?$/.test(text)) return true;
  const [words, ...more] = filled(row);
  return width > 1 && more.length === 0 && /\p{L}/u.test(words) && (fields.length === 1 || words.includes(" "));
}

function findHeader(rows: SampledRow[], first: number, width: number, { isName, header }: HeaderRule) {
  const knownNames = (row: SampledRow) => (isWordy(row) ? namesIn(row).slice(0, NAMES_TRIED).filter(isName).length : 0);
  // A row that names two columns is the header wherever it stands, unless data comes before it.
  for (const [at, row] of rows.slice(0, first + MOST_ROWS_ABOVE).entries()) {
    const fits = at < first ? row.fields.length === width : row.fields.length >= width - 1;
    if (fits && knownNames(row) >= 2) return at;
    if (at >= first && filled(row).length === width && !isWordy(row)) break;
  }
  const row = rows[first];
  if (header === "yes" || isPlaceholders(row.fields)) return first;
  const below = rows.slice(first + 1);
  return isWordy(row) && !recurs(row, below) && (knownNames(row) > 0 || standsOut(row, below)) ? first : undefined;
}

/** Whether one of the row's values comes again in its column, as ids do and names do not. */
function recurs({ fields, text }: SampledRow, below: SampledRow[]): boolean {
  const repeats = (row: SampledRow) => row.fields.some((field, column) => field !== "" && field === fields[column]);
  return below.some((row) => row.text !== text && repeats(row));
}

/** Whether the row has a word above a column that otherwise has digits. */
function standsOut({ fields }: SampledRow, below: SampledRow[]): boolean {
  const some = below.slice(0, 50);
  const hasDigits = (column: number) =>
    some.filter((row) => /\d/.test(row.fields[column] ?? "")).length > 0.9 * some.length;
  // Only a column of row numbers goes without a name.
  const isAllWords = fields.every((field, column) => /^\D+\d?$/.test(field) || (field === "" && column === 0));
  return isAllWords && fields.some((field, column) => /^\D+$/.test(field) && hasDigits(column));
}

/** The names that Spark, R and DuckDB give to columns that have none. */
export function isPlaceholders(names: string[]): boolean {
  const spellings = [(at: number) => `_c${at}`, (at: number) => `V${at + 1}`, (at: number) => `column${at}`];
  return names.length > 1 && spellings.some((spell) => names.every((name, at) => name === spell(at)));
}
