// Reads the rows of one piece of a table.
import type { OpenStore } from "../../store/store.js";
import { streamContent, streamRange } from "../files/bytes.js";
import { MIB } from "../limits.js";
import { isBlank, isComment } from "../text/dialect.js";
import { isWide, lineDecoder, toUtf8, undecodable } from "../text/encoding.js";
import { splitPlain, splitRow, type Dialect, type Row } from "../text/fields.js";
import { parseObject } from "../text/json-lines.js";
import { LINE_TOO_LONG, Lines, LOOKAHEAD_BYTES } from "../text/lines.js";
import { BadRow } from "./cells.js";
import { noteBadRow } from "./rejects.js";
import {
  emptyReport,
  isSeekable,
  type Piece,
  type PieceReport,
  type RowTaker,
  type Table,
  type TextTable,
} from "./table.js";

const WINDOW_BYTES = 4 * MIB;

/**
 * A piece of text is taken to begin with the first line that starts inside it. That is wrong where the line lies inside
 * a quoted field, so what is wrong with the rows is reported, never thrown: `realign` says which reports count.
 */
export async function readPiece(open: OpenStore, table: Table, piece: Piece, taker: RowTaker, maxBadRows: number) {
  if (table.format === "parquet") {
    return (await import("./parquet.js")).readParquetPiece(open, table, piece, taker, maxBadRows);
  }
  const report = emptyReport(piece.start);
  if (piece.start >= piece.end) return report;
  const decode = lineDecoder(table.encoding, () => (report.guessedEncoding = true));
  // From one byte early, which shows whether the piece begins on a line's first byte.
  let midLine = piece.start > table.dataStart;
  let offset = midLine ? piece.start - 1 : piece.start;
  let held: Buffer[] = [];

  /** Reads the rows that lie safely inside the bytes held, and keeps the rest. */
  const readHeld = (isLast: boolean) => {
    const lines = new Lines(held.length === 1 ? held[0] : Buffer.concat(held), decode);
    if (midLine) {
      if (lines.peek(0)) lines.advance(1);
      // A line too long to cross is the piece before's to report.
      else lines.at = lines.bytes.length;
      report.first = offset + lines.at;
      lines.passed = 0;
      midLine = false;
    }
    const limit = Math.min(piece.end - offset, lines.bytes.length - (isLast ? 0 : LOOKAHEAD_BYTES));
    while (lines.at < limit && !report.stopped && !taker.done) {
      taker.scan?.(lines, limit);
      if (lines.at < limit) readRow(lines, table, taker, report, maxBadRows);
    }
    report.lines += lines.passed;
    report.next = offset += lines.at;
    held = [lines.bytes.subarray(lines.at)];
  };

  let heldBytes = 0;
  for await (const chunk of contentFrom(open, table, offset, piece.end + LOOKAHEAD_BYTES)) {
    held.push(chunk);
    if ((heldBytes += chunk.length) < WINDOW_BYTES) continue;
    readHeld(false);
    heldBytes = 0;
    if (report.stopped || taker.done) return report;
    await taker.pause?.();
  }
  readHeld(true);
  await taker.pause?.();
  return report;
}

async function* contentFrom(open: OpenStore, table: TextTable, start: number, end: number) {
  if (isSeekable(table)) return yield* streamRange(open, table.file, start, end);
  const content = streamContent(open, table.file, table.compression);
  let toSkip = start;
  for await (const chunk of isWide(table.encoding) ? toUtf8(content, table.encoding) : content) {
    yield chunk.subarray(toSkip);
    toSkip = Math.max(0, toSkip - chunk.length);
  }
}

function readRow(lines: Lines, table: TextTable, taker: RowTaker, report: PieceReport, maxBadRows: number): void {
  const number = report.lines + lines.passed + 1;
  const text = lines.peek(0)?.text;
  if (text === undefined) {
    report.rejects.push({ line: number, reason: LINE_TOO_LONG, text: "" });
    report.stopped = "limit";
    return;
  }
  const { dialect, names, width } = table;
  const row = dialect
    ? splitRow(text, lines, dialect, width)
    : { fields: [text.trim()], lineCount: 1, wellQuoted: true };
  try {
    for (let ahead = 0; ahead < row.lineCount; ahead++) {
      if (!lines.peek(ahead)?.decoded) throw new BadRow(undecodable(table.encoding));
    }
    // Files that were joined end to end repeat their header.
    const isHeader = names !== undefined && names.every((name, column) => name === row.fields[column]);
    if (isHeader || isBlank(row.fields)) return;
    if (row.fields.length < Math.max(width, 2) && isComment(text) && (width > 1 || /^#( |$)/.test(text))) {
      report.comments++;
    } else if (dialect) {
      checkShape(row, lines, dialect, width);
      taker.take(row.fields);
    } else {
      const object = parseObject(text);
      taker.take((names ?? []).map((name) => object.get(name) ?? ""));
    }
  } catch (error) {
    noteBadRow(report, error, number, textsOf(row, lines).join("\n"), maxBadRows);
  } finally {
    lines.advance(row.lineCount);
  }
}

function checkShape(row: Row, lines: Lines, { delimiter, quotesGiven }: Dialect, width: number): void {
  if (row.fields.length > width && !isBlank(row.fields.slice(width))) {
    throw new BadRow(`the row has ${row.fields.length} fields where ${width} are expected`);
  }
  if (row.lineCount === 1 || quotesGiven) return;
  // Two stray quotes would swallow the rows between them, which shows in each line having the same numeric columns.
  const shapeOf = (text: string) => splitPlain(text, delimiter).map((field) => (/^[\d.]+$/.test(field) ? "9" : "a"));
  const [shape, ...others] = textsOf(row, lines).map((text) => shapeOf(text).join(""));
  if (shape.length === width && shape.includes("9") && others.every((other) => other === shape)) {
    throw new BadRow("a quote joins lines that look like rows of their own: pass --quotes none, or --quotes double");
  }
}

function textsOf({ lineCount }: Row, lines: Lines): string[] {
  return Array.from({ length: lineCount }, (_, ahead) => lines.peek(ahead)?.text ?? "");
}
