import type { Compression } from "../files/bytes.js";
import type { InputFile } from "../files/input-file.js";
import { describeDelimiter } from "../text/dialect.js";
import { isWide, UNMARKED } from "../text/encoding.js";
import type { Dialect } from "../text/fields.js";
import type { Lines } from "../text/lines.js";
import type { Cell } from "./cells.js";

interface AnyTable {
  file: InputFile;
  /** The columns' names, where the file gives them. */
  names?: string[];
  width: number;
  estimatedRows: number;
}

export interface TextTable extends AnyTable {
  format: "text";
  compression?: Compression;
  encoding: string;
  /** Absent for JSON Lines. */
  dialect?: Dialect;
  /** Where the rows begin, after any title and header: in decompressed bytes, and in lines. */
  dataStart: number;
  linesAbove: number;
}

export interface ParquetTable extends AnyTable {
  format: "parquet";
  /** How many rows each row group has. */
  groups: number[];
}

/** A file, and all that must be known to read rows from any part of it. It is JSON. */
export type Table = TextTable | ParquetTable;

/** A table with its first rows, and the lines of text above them that were passed over. */
export interface Inspected {
  table: Table;
  sample: Cell[][];
  titles: string[];
}

/** The rows of a table that begin from `start` up to `end`: bytes of text, or row groups of Parquet. */
export interface Piece {
  /** Its index among the plan's tables. */
  table: number;
  start: number;
  end: number;
}

/** Takes the rows of a piece. */
export interface RowTaker {
  /** @throws BadRow */
  take(cells: Cell[]): void;
  /** The columns that it looks at, if not all. The others may be left out of `cells`. */
  columns?: number[];
  /** A short cut: takes the plain lines that begin before `limit`, and leaves the cursor at the first that is not. */
  scan?(lines: Lines, limit: number): void;
  /** Awaited every few megabytes, for passing rows on. */
  pause?(): Promise<void>;
  /** Set to end the reading early. */
  done?: boolean;
}

export interface Reject {
  /** Counted from the start of its piece, from 1. */
  line: number;
  reason: string;
  text: string;
}

/** What reading a piece found. It is JSON. */
export interface PieceReport {
  /** Where its first row began, and where the row after its last begins. */
  first: number;
  next: number;
  lines: number;
  comments: number;
  /** Whether some line was taken to be Windows-1252. */
  guessedEncoding: boolean;
  rejects: Reject[];
  /** Why the rest of the piece was left unread, if it was. The last reject is where. */
  stopped?: "bad rows" | "limit";
}

export function emptyReport(at: number): PieceReport {
  return { first: at, next: at, lines: 0, comments: 0, guessedEncoding: false, rejects: [] };
}

/** Whether a reader can begin in the middle of the file. */
export function isSeekable(table: TextTable): boolean {
  return !table.compression && !table.file.member && !isWide(table.encoding);
}

export function describeFormat(table: Table): string {
  if (table.format === "parquet") return "Parquet";
  const { dialect, names, encoding, compression } = table;
  const kind = dialect ? `${describeDelimiter(dialect.delimiter)}, ${names ? "with a" : "no"} header` : "JSON Lines";
  const start = table.linesAbove > (dialect && names ? 1 : 0) && `rows from line ${table.linesAbove + 1}`;
  return [kind, start, encoding !== UNMARKED && encoding, compression === "gzip" && "gzip"].filter(Boolean).join(", ");
}
