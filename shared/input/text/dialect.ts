// Works out a delimited file's delimiter and quoting from its first rows.
import { commonest } from "../groups.js";
import type { InputOptions } from "../options.js";
import type { Decode } from "./encoding.js";
import { NO_DELIMITER, SPACES, splitRow, type Dialect, type Row } from "./fields.js";
import { Lines } from "./lines.js";

/** The delimiters tried, with their names and a head start for those that seldom occur by chance. */
const DELIMITERS = [
  { delimiter: "::", name: '"::"', edge: 0.2 },
  { delimiter: "\t", name: "tab", edge: 0.15 },
  { delimiter: ";", name: "semicolon", edge: 0.03 },
  { delimiter: ",", name: "comma", edge: 0.02 },
  { delimiter: "|", name: "pipe", edge: 0.01 },
  { delimiter: SPACES, name: "space", edge: -0.1 },
];

const ROWS_TRIED = 60;
/** How many of a row's fields are tried as names of columns. */
export const NAMES_TRIED = 1000;
/** A word, a number or a date: what a field looks like when the row was cut in the right places. */
const TIDY = /^([\p{L}\p{N}_.@-]*|-?\d+,\d+|\d+[-/.]\d+[-/.]\d+[ T][\d:.]+)$/u;

/** Whether a column might be called this. */
export type IsName = (field: string) => boolean;

export interface SampledRow extends Row {
  text: string;
  /** Where it begins, and how many lines lie before it. */
  at: number;
  passed: number;
}

/** The first rows that are not blank. */
export function sampleRows(head: Buffer, decode: Decode, dialect: Dialect, most: number): SampledRow[] {
  const lines = new Lines(head, decode);
  const rows: SampledRow[] = [];
  for (let line = lines.peek(0); line && rows.length < most; line = lines.peek(0)) {
    const row = splitRow(line.text, lines, dialect);
    if (!isBlank(row.fields)) rows.push({ ...row, text: line.text, at: lines.at, passed: lines.passed });
    lines.advance(row.lineCount);
  }
  return rows;
}

/** Nothing but delimiters, or the Ctrl-Z with which old Windows programs end a file. */
export function isBlank(fields: string[]): boolean {
  return fields.every((field) => field === "" || field === "\x1a");
}

export function isComment(text: string): boolean {
  return /^\s*(#|\/\/|-- |% )/.test(text);
}

export function detectDialect(
  head: Buffer,
  decode: Decode,
  hints: Partial<InputOptions> & { isName: IsName },
): Dialect {
  const start = head.toString("latin1", 0, 65_536);
  const quotes = hints.quotes ?? (/[^\\]\\"[^,;|\t\r\n"]/.test(start) ? "backslash" : "double");
  const dialectOf = (delimiter: string): Dialect => ({ delimiter, quotes, quotesGiven: hints.quotes !== undefined });
  if (hints.delimiter !== undefined) return dialectOf(delimiterNamed(hints.delimiter));
  const scored = DELIMITERS.filter(({ delimiter }) => start.includes(delimiter))
    .map(({ delimiter, edge }) => {
      const rows = withoutComments(sampleRows(head, decode, dialectOf(delimiter), ROWS_TRIED));
      const score = scoreOf(rows, delimiter, hints.isName);
      return { delimiter, score: score > 0 ? score + edge : 0 };
    })
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score);
  return dialectOf(scored[0]?.delimiter ?? NO_DELIMITER);
}

/** High where most rows have the same number of tidy fields under a header that fits, and 0 where few rows are cut. */
function scoreOf(rows: SampledRow[], delimiter: string, isName: IsName): number {
  const cut = rows.filter(
    ({ fields, wellQuoted, text }) => fields.length > 1 && wellQuoted && (delimiter !== SPACES || mayBeSpaced(text)),
  );
  if (cut.length === 0 || cut.length < rows.length / 4) return 0;
  const width = usualWidth(cut);
  const usual = cut.map(({ fields }) => fields).filter((fields) => fields.length === width);
  const tidiness = (fields: string[]) =>
    fields.filter((field) => field.length < 100 && TIDY.test(field)).length / fields.length;
  // The first field counts twice, since it is nearly always an id.
  const tidy = tidiness(usual.flat()) + tidiness(usual.map(([first]) => first));
  const hasHeader = usual
    .slice(0, 3)
    .some(
      (fields) =>
        fields.slice(0, NAMES_TRIED).filter((field) => !/[,;|\t]|::/.test(field) && isName(field)).length >= 2,
    );
  const evenness = (cut.length + usual.length) / 2 / rows.length;
  return evenness + tidy / 4 + (hasHeader && evenness > 0.5 ? 0.5 : 0);
}

/** Among words, any other delimiter is a surer sign than the spaces. A decimal comma is not one. */
function mayBeSpaced(text: string): boolean {
  const bare = text.replace(/"[^"]*"|\d,\d/g, "");
  return !/[,;|\t]|::/.test(bare) || !/\p{L}/u.test(bare);
}

/** Unless every row looks like one, as where ids begin with `#`. */
export function withoutComments(rows: SampledRow[]): SampledRow[] {
  const others = rows.filter(({ text }) => !isComment(text));
  return others.length > 1 ? others : rows;
}

/** The commonest number of fields, and the larger of two that are as common. */
export function usualWidth(rows: Row[]): number {
  return commonest(rows.map(({ fields }) => fields.length).sort((a, b) => b - a)) ?? 0;
}

function delimiterNamed(name: string): string {
  if (name === "\\t") return "\t";
  return DELIMITERS.find((known) => known.name === name || `${known.name}s` === name)?.delimiter ?? name;
}

export function describeDelimiter(delimiter: string): string {
  if (delimiter === NO_DELIMITER) return "one column";
  return `${DELIMITERS.find((known) => known.delimiter === delimiter)?.name ?? `"${delimiter}"`}-separated`;
}
