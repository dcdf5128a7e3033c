// A sheet as the chunks of a file. Nothing is read or encoded until the writer asks for the next chunk.
import { csvField, forSpreadsheet } from "../../../base/csv.js";
import type { Cell, Sheet } from "./sheets.js";

export const FORMATS = ["jsonl", "csv", "parquet"] as const;
export type Format = (typeof FORMATS)[number];

export interface CsvStyle {
  /** Leaves text as it is, even where a spreadsheet would change or run it. */
  exact?: boolean;
  /** Excel reads a file as UTF-8 only if it begins with a byte-order mark. */
  bom?: boolean;
  /** Hears of each id that had to be written in another way. */
  onChangedId?(id: string, written: string): void;
}

const CHUNK_LENGTH = 2 ** 16;
const ROW_GROUP_CELLS = 700_000;

export function encode(sheet: Sheet, format: Format, style: CsvStyle = {}): AsyncIterable<string | Uint8Array> {
  return format === "parquet" ? parquet(sheet) : chunked(format === "csv" ? csv(sheet, style) : jsonLines(sheet));
}

async function* chunked(texts: AsyncIterable<string>) {
  let chunk = "";
  for await (const text of texts) {
    chunk += text;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = "";
  }
  if (chunk) yield chunk;
}

async function* jsonLines({ entries }: Sheet) {
  for await (const { record } of entries) yield `${JSON.stringify(record)}\n`;
}

async function* csv({ columns, entries }: Sheet, { exact, bom, onChangedId }: CsvStyle) {
  const kinds = Object.values(columns);
  function field(cell: Cell, column: number): string {
    if (typeof cell !== "string") return String(cell ?? "");
    const written = exact ? cell : forSpreadsheet(cell);
    if (written !== cell && kinds[column] === "id") onChangedId?.(cell, written);
    return csvField(written);
  }
  yield `${bom ? "\ufeff" : ""}${Object.keys(columns).join(",")}\n`;
  for await (const { rows } of entries) yield rows().reduce((text, row) => `${text}${row.map(field).join(",")}\n`, "");
}

const PARQUET_TYPES = {
  id: { repetition_type: "REQUIRED", type: "BYTE_ARRAY", converted_type: "UTF8" },
  text: { repetition_type: "OPTIONAL", type: "BYTE_ARRAY", converted_type: "UTF8" },
  int: { repetition_type: "REQUIRED", type: "INT32" },
  float: { repetition_type: "REQUIRED", type: "FLOAT" },
} as const;

async function* parquet({ columns, entries }: Sheet) {
  const { ByteWriter, ParquetWriter } = await import("hyparquet-writer");
  const leaves = Object.entries(columns).map(([name, kind]) => ({ name, ...PARQUET_TYPES[kind] }));
  const writer = new ByteWriter();
  const schema = [{ name: "root", num_children: leaves.length }, ...leaves];
  const file = new ParquetWriter({ writer, schema, createdBy: "halfstep" });
  const emptyGroup = () => leaves.map(({ name }) => ({ name, data: [] as Cell[] }));
  /** Empties the buffer. The writer counts its offset in the file apart from its index in the buffer. */
  function written(): Uint8Array {
    const bytes = writer.getBytes().slice();
    writer.index = 0;
    return bytes;
  }

  let columnData = emptyGroup();
  for await (const { rows } of entries) {
    for (const row of rows()) row.forEach((cell, column) => columnData[column].data.push(cell));
    if (columnData[0].data.length * leaves.length < ROW_GROUP_CELLS) continue;
    await file.write({ columnData, rowGroupSize: ROW_GROUP_CELLS });
    columnData = emptyGroup();
    yield written();
  }
  await file.write({ columnData, rowGroupSize: ROW_GROUP_CELLS });
  await file.finish();
  yield written();
}
