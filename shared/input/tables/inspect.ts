// Works out from the start of a file how to read it.
import { InputError } from "../../base/errors.js";
import type { OpenStore } from "../../store/store.js";
import { readHead, type Head } from "../files/bytes.js";
import type { InputFile } from "../files/input-file.js";
import { isParquet, refuseOtherFormats } from "../files/signature.js";
import { MAX_COLUMNS, MAX_LINE_BYTES } from "../limits.js";
import type { InputOptions } from "../options.js";
import { detectDialect, isComment, sampleRows } from "../text/dialect.js";
import { detectEncoding, isWide, lineDecoder, type Decode } from "../text/encoding.js";
import { NO_DELIMITER } from "../text/fields.js";
import { findTop, type HeaderRule } from "../text/header.js";
import { parseObject } from "../text/json-lines.js";
import { CR, LF, LINE_TOO_LONG, Lines } from "../text/lines.js";
import { unlessBad, type Cell } from "./cells.js";
import type { Inspected, TextTable } from "./table.js";

export interface TableHints extends Partial<InputOptions>, HeaderRule {
  /** Whether to sample Parquet columns of long text or lists too, which otherwise show as "". */
  sampleAll?: boolean;
}

const SAMPLE_ROWS = 1000;
const ENOUGH_ROWS = 20;
const HEAD_BYTES = 65_536;
const LONG_HEAD_BYTES = 4 * MAX_LINE_BYTES;

/** A file without rows gives an empty sample. */
export async function inspectTable(open: OpenStore, file: InputFile, hints: TableHints): Promise<Inspected> {
  const head = await readHead(open, file, HEAD_BYTES);
  refuseOtherFormats(file, head.bytes);
  if (isParquet(head.bytes)) {
    if (head.compression) throw new InputError(`${file.name} is Parquet inside a zip or gzip file: unpack it first`);
    return (await import("./parquet.js")).inspectParquet(open, file, hints.sampleAll);
  }
  const inspected = inspectText(file, head, hints);
  if (inspected.sample.length >= ENOUGH_ROWS || head.share === 1) return inspected;
  const longer = await readHead(open, file, LONG_HEAD_BYTES);
  const again = inspectText(file, longer, hints);
  if (again.sample.length > 0 || longer.share === 1) return again;
  throw new InputError(`${file.name} has no rows in its first megabytes: is it a table with a row a line?`);
}

function inspectText(file: InputFile, head: Head, hints: TableHints): Inspected {
  const encoding = detectEncoding(head.bytes, hints.encoding);
  const kept = head.bytes.subarray(0, LONG_HEAD_BYTES);
  const share = head.share * (kept.length / head.bytes.length || 1);
  const utf8 = isWide(encoding) ? Buffer.from(new TextDecoder(encoding).decode(kept)) : kept;
  const bytes = share === 1 ? utf8 : utf8.subarray(0, Math.max(utf8.lastIndexOf(LF), utf8.lastIndexOf(CR)) + 1);
  const decode = lineDecoder(encoding);
  refuseOtherText(file, utf8, decode, hints);

  const found = findJsonLines(bytes, decode) ?? findDelimited(bytes, decode, hints);
  if (found.layout.width > MAX_COLUMNS) throw new InputError(`${file.name} has more than ${MAX_COLUMNS} columns`);
  const estimatedRows = found.sample.length && Math.ceil(countLines(bytes.subarray(found.layout.dataStart)) / share);
  const { compression } = head;
  const table: TextTable = { format: "text", file, compression, encoding, estimatedRows, ...found.layout };
  return { table, sample: found.sample, titles: found.titles };
}

function refuseOtherText(file: InputFile, bytes: Buffer, decode: Decode, hints: TableHints): void {
  const start = bytes.subarray(0, 4096);
  const controls = start.filter((byte) => byte < 9 && !hints.delimiter?.includes(String.fromCharCode(byte)));
  if (controls.length > start.length / 64 + 1) {
    throw new InputError(`${file.name} is not text: give a delimited file, JSON Lines or Parquet`);
  }
  if (/^\s*(\[\s*[[{\]]|\{\s*[\r\n]\s*")/.test(start.toString())) {
    throw new InputError(`${file.name} is one JSON document: write an object a line instead, as jq -c '.[]' does`);
  }
  if (bytes.length > 0 && !new Lines(bytes, decode).peek(0))
    throw new InputError(`${file.name} line 1: ${LINE_TOO_LONG}`);
}

interface TextLayout {
  layout: Pick<TextTable, "names" | "width" | "dialect" | "dataStart" | "linesAbove">;
  sample: Cell[][];
  titles: string[];
}

function findDelimited(bytes: Buffer, decode: Decode, hints: TableHints): TextLayout {
  // Excel names the delimiter in a first line of its own, which then passes for a title.
  const declared = /^\ufeff?"?sep=(.)/.exec(bytes.toString("utf8", 0, 12))?.[1];
  const dialect = detectDialect(bytes, decode, { ...hints, delimiter: hints.delimiter ?? declared });
  const rows = sampleRows(bytes, decode, dialect, SAMPLE_ROWS);
  if (rows.length === 0) return { layout: { width: 0, dialect, dataStart: 0, linesAbove: 0 }, sample: [], titles: [] };
  const { names, width, titles, firstRow } = findTop(rows, hints);
  const { at, passed } = rows[firstRow] ?? { at: bytes.length, passed: 0 };
  const sample = rows.slice(firstRow).map(({ fields }) => fields);
  return { layout: { names, width, dialect, dataStart: at, linesAbove: passed }, sample, titles };
}

function findJsonLines(bytes: Buffer, decode: Decode): TextLayout | undefined {
  const whole = { delimiter: NO_DELIMITER, quotes: "none", quotesGiven: true } as const;
  const first = sampleRows(bytes, decode, whole, ENOUGH_ROWS).find(({ text }) => !isComment(text));
  if (!first || !/^\s*\{\s*"/.test(first.text)) return undefined;
  const objects = sampleRows(bytes, decode, whole, SAMPLE_ROWS).flatMap(
    ({ text }) => unlessBad(() => parseObject(text)) ?? [],
  );
  const names = [...new Set(objects.flatMap((object) => [...object.keys()]))];
  const sample = objects.map((object) => names.slice(0, MAX_COLUMNS).map((name) => object.get(name) ?? ""));
  const layout = { names, width: names.length, dataStart: first.at, linesAbove: first.passed };
  // A file of broken lines is not an empty one.
  return { layout, sample: sample.length > 0 ? sample : [[]], titles: [] };
}

function countLines(bytes: Buffer): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== LF && bytes[at] !== CR && (at === 0 || bytes[at - 1] === LF || bytes[at - 1] === CR)) count++;
  }
  return count;
}
