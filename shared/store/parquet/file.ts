// The one Parquet writer: the types that a column may have, and a file's schema and footer. Rows of JavaScript values
// are encoded here by hyparquet-writer. columns.ts adds row groups that are already typed arrays.
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { ParquetWriter } from "hyparquet-writer/src/parquet-writer.js";

export const VALUE_TYPES = {
  string: { type: "BYTE_ARRAY", converted_type: "UTF8" },
  int: { type: "INT32" },
  float: { type: "FLOAT" },
  /** Microseconds since 1970. */
  timestamp: { type: "INT64", converted_type: "TIMESTAMP_MICROS" },
} as const;

export interface Field {
  name: string;
  type: keyof typeof VALUE_TYPES;
  optional?: boolean;
  /** Whether each row holds a list of such values. */
  list?: boolean;
}

const MAGIC = 0x31524150;
const ROW_GROUP_CELLS = 700_000;

export function schemaOf({ name, type, optional, list }: Field): ParquetWriter["schema"] {
  const value = { repetition_type: optional ? "OPTIONAL" : "REQUIRED", ...VALUE_TYPES[type] } as const;
  if (!list) return [{ name, ...value }];
  return [
    { name, repetition_type: "REQUIRED", converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    { name: "element", ...value },
  ];
}

export function startFile(writer: ByteWriter, fields: Field[]): ParquetWriter {
  const schema = [{ name: "root", num_children: fields.length }, ...fields.flatMap(schemaOf)];
  return new ParquetWriter({ writer, schema, createdBy: "halfstep" });
}

/** The library's own `finish` declares version 2, which older readers refuse. */
export function finishAsVersion1({ writer, schema, num_rows, row_groups, createdBy }: ParquetWriter): void {
  writeMetadata(writer, { version: 1, created_by: createdBy, schema, num_rows, row_groups, metadata_length: 0 });
  writer.appendUint32(MAGIC);
}

/** The chunks of a file, about a row group at a time. A batch of rows is read only when it is needed. */
export async function* encodeRows(fields: Field[], batches: AsyncIterable<unknown[][]> | unknown[][][]) {
  const writer = new ByteWriter();
  const file = startFile(writer, fields);
  const emptyGroup = () => fields.map(({ name }) => ({ name, data: [] as unknown[] }));
  let columnData = emptyGroup();
  for await (const rows of batches) {
    for (const row of rows) row.forEach((cell, column) => columnData[column].data.push(cell));
    if (columnData[0].data.length * fields.length < ROW_GROUP_CELLS) continue;
    await file.write({ columnData, rowGroupSize: ROW_GROUP_CELLS });
    columnData = emptyGroup();
    yield writer.getBytes().slice();
    // Empties the buffer. The writer counts its offset in the file apart from its index in the buffer.
    writer.index = 0;
  }
  await file.write({ columnData, rowGroupSize: ROW_GROUP_CELLS });
  await file.finish();
  yield writer.getBytes();
}
