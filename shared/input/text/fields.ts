// Cuts a row into fields. CSV libraries take a stream from its start; this one takes any line as the start, and says
// how many lines it used, which is what reading a file in byte ranges needs.
import type { Lines } from "./lines.js";

export type Quotes = "double" | "backslash" | "none";

/** As a delimiter, any run of spaces and tabs. */
export const SPACES = " ";
/** The delimiter of a file with one column. */
export const NO_DELIMITER = "\n";

export interface Dialect {
  delimiter: string;
  quotes: Quotes;
  /** Whether the user chose `quotes`. Otherwise a row that only makes sense in the other style is read in that. */
  quotesGiven: boolean;
}

export interface Row {
  fields: string[];
  lineCount: number;
  /** False where a field began with a quote that does not close at its end, and so was kept as written. */
  wellQuoted: boolean;
}

/** The row that begins with `text`, the next of the `lines`. It does not move the cursor. */
export function splitRow(text: string, lines: Lines, dialect: Dialect, width?: number): Row {
  const { delimiter, quotes } = dialect;
  if (quotes === "none" || !text.includes('"')) {
    return { fields: splitPlain(text, delimiter), lineCount: 1, wellQuoted: true };
  }
  const fits = (row: Row) => row.wellQuoted && (width === undefined || row.fields.length === width);
  const row = splitQuoted(text, lines, delimiter, quotes);
  if (dialect.quotesGiven || (fits(row) && row.lineCount === 1)) return row;
  const other = splitQuoted(text, lines, delimiter, quotes === "double" ? "backslash" : "double");
  return fits(other) && (!fits(row) || other.lineCount < row.lineCount) ? other : row;
}

export function splitPlain(text: string, delimiter: string): string[] {
  if (delimiter === SPACES) return withClocksJoined(text.trim().split(/[ \t]+/));
  const fields: string[] = [];
  for (let at = 0, end = 0; end >= 0; at = end + delimiter.length) {
    end = text.indexOf(delimiter, at);
    fields.push(text.slice(at, end < 0 ? text.length : end).trim());
  }
  return fields;
}

/** The space between a date and its time of day separates nothing. */
function withClocksJoined(fields: string[]): string[] {
  const joined: string[] = [];
  for (const field of fields) {
    const isClock = /^\d\d?:\d\d/.test(field) && /^\d+[-/.]\d+[-/.]\d+$/.test(joined.at(-1) ?? "");
    joined.push(isClock ? `${joined.pop()} ${field}` : field);
  }
  return joined;
}

/** A position in a row: the line, how many lines ahead that is, and the offset in it. */
interface Cursor {
  text: string;
  line: number;
  at: number;
}

function splitQuoted(text: string, lines: Lines, delimiter: string, quotes: Quotes): Row {
  const fields: string[] = [];
  let wellQuoted = true;
  let cursor: Cursor = { text, line: 0, at: 0 };
  for (; cursor.at <= cursor.text.length; cursor.at += delimiter.length) {
    cursor.at = skipPadding(cursor, delimiter);
    if (delimiter === SPACES && cursor.at === cursor.text.length) break;
    const opens = cursor.text[cursor.at] === '"';
    const field = opens ? readQuoted(cursor, lines, delimiter, quotes) : undefined;
    if (field) {
      fields.push(field.value);
      cursor = field.end;
    } else {
      wellQuoted &&= !opens;
      const end = nextDelimiter(cursor, delimiter);
      fields.push(cursor.text.slice(cursor.at, end).trim());
      cursor.at = end;
    }
  }
  return { fields: delimiter === SPACES ? withClocksJoined(fields) : fields, lineCount: cursor.line + 1, wellQuoted };
}

/** The field whose opening quote is at `start`, if a closing quote ends it. */
function readQuoted(start: Cursor, lines: Lines, delimiter: string, quotes: Quotes) {
  let { text, line } = start;
  let value = "";
  let from = start.at + 1;
  for (let at = from; ; at++) {
    if (at >= text.length) {
      // MovieLens's format has no quoting of its own, so a quote in it never joins lines.
      const next = delimiter === "::" ? undefined : lines.peek(++line);
      if (!next) return undefined;
      value += `${text.slice(from)}\n`;
      text = next.text;
      from = 0;
      at = -1;
    } else if (isEscape(text, at, quotes)) {
      value += text.slice(from, at);
      from = ++at;
    } else if (text[at] === '"') {
      const end = { text, line, at: at + 1 };
      if (delimiter !== SPACES) end.at = skipPadding(end, delimiter);
      const closes = end.at === text.length || nextDelimiter(end, delimiter) === end.at;
      return closes ? { value: value + text.slice(from, at), end } : undefined;
    }
  }
}

function isEscape(text: string, at: number, quotes: Quotes): boolean {
  if (quotes === "double") return text[at] === '"' && text[at + 1] === '"';
  return text[at] === "\\" && (text[at + 1] === '"' || text[at + 1] === "\\");
}

function skipPadding({ text, at }: Cursor, delimiter: string): number {
  while (text[at] === " " || text[at] === "\u00a0" || (text[at] === "\t" && delimiter !== "\t")) at++;
  return at;
}

function nextDelimiter({ text, at }: Cursor, delimiter: string): number {
  if (delimiter === SPACES) {
    while (at < text.length && text[at] !== " " && text[at] !== "\t") at++;
    return at;
  }
  const found = text.indexOf(delimiter, at);
  return found < 0 ? text.length : found;
}
