// Parquet files from columns that are already typed arrays and dictionaries. hyparquet-writer encodes the headers
// and the footer; its own path would turn each value into a JavaScript one and build every dictionary again.
import type { ColumnChunk, RowGroup } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { sum } from "../../base/arrays.js";
import type { Factors } from "../../kernel/factors.js";
import { bytesOf } from "../pack.js";
import { encodeCodes, encodeLongs, encodeStrings, encodeVectors } from "./pages.js";

export type Column = { name: string } & (
  | { type: "string"; dictionary: string[]; codes: Uint32Array | Uint8Array }
  | { type: "int"; values: Uint32Array }
  | { type: "float"; values: Float32Array }
  /** Microseconds since 1970. */
  | { type: "timestamp"; values: Float64Array }
  | { type: "vector"; factors: Factors }
);

export interface ParquetFile {
  bytes: Uint8Array;
  /** Where each row group begins, and then where the last one ends. */
  offsets: number[];
}

const MAGIC = 0x31524150;

const LEAVES = {
  string: { type: "BYTE_ARRAY", converted_type: "UTF8" },
  int: { type: "INT32" },
  float: { type: "FLOAT" },
  timestamp: { type: "INT64", converted_type: "TIMESTAMP_MICROS" },
  vector: { type: "FLOAT" },
} as const;

/** A file of the given row groups, which all have the same columns. A group without rows takes no bytes. */
export function encodeParquet(groups: Column[][]): ParquetFile {
  const writer = new ByteWriter(1024 + sum(groups.flat().map((column) => rowsOf(column) * 5)));
  writer.appendUint32(MAGIC);
  const offsets = [writer.offset];
  const rowGroups: RowGroup[] = [];
  for (const columns of groups) {
    const rows = rowsOf(columns[0]);
    if (rows > 0) {
      const start = writer.offset;
      const chunks = columns.map((column) => writeChunk(writer, column));
      rowGroups.push({ columns: chunks, num_rows: BigInt(rows), total_byte_size: BigInt(writer.offset - start) });
    }
    offsets.push(writer.offset);
  }
  writeMetadata(writer, {
    version: 1,
    created_by: "halfstep",
    schema: [{ name: "root", num_children: groups[0].length }, ...groups[0].flatMap(schemaOf)],
    num_rows: BigInt(sum(groups.map(([first]) => rowsOf(first)))),
    row_groups: rowGroups,
    metadata_length: 0,
  });
  writer.appendUint32(MAGIC);
  return { bytes: writer.getBytes(), offsets };
}

/** The bodies of the pages of a row group that `encodeParquet` wrote: two for a string column, otherwise one. */
export function pagesOf(rowGroup: Uint8Array): Uint8Array[] {
  const reader = { view: new DataView(rowGroup.buffer, rowGroup.byteOffset, rowGroup.length), offset: 0 };
  const pages: Uint8Array[] = [];
  while (reader.offset < rowGroup.length) {
    const size = Number(deserializeTCompactProtocol(reader).field_3);
    pages.push(rowGroup.subarray(reader.offset, (reader.offset += size)));
  }
  return pages;
}

function rowsOf(column: Column): number {
  if (column.type === "string") return column.codes.length;
  return column.type === "vector" ? column.factors.rows : column.values.length;
}

function schemaOf({ name, type }: Column): Parameters<typeof writeMetadata>[1]["schema"] {
  const leaf = { repetition_type: "REQUIRED", ...LEAVES[type] } as const;
  if (type !== "vector") return [{ name, ...leaf }];
  return [
    { name, repetition_type: "REQUIRED", converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    { name: "element", ...leaf },
  ];
}

function dataPage(column: Column): Uint8Array {
  if (column.type === "string") return encodeCodes(column.codes, column.dictionary.length);
  if (column.type === "vector") return encodeVectors(column.factors);
  return column.type === "timestamp" ? encodeLongs(column.values) : bytesOf(column.values);
}

function writeChunk(writer: ByteWriter, column: Column): ColumnChunk {
  const sizeOf = ({ length }: Uint8Array) => ({ uncompressed_page_size: length, compressed_page_size: length });
  const start = writer.offset;
  const coded = column.type === "string";
  if (coded) {
    const page = encodeStrings(column.dictionary);
    const header = { num_values: column.dictionary.length, encoding: "PLAIN" } as const;
    writePageHeader(writer, { type: "DICTIONARY_PAGE", ...sizeOf(page), dictionary_page_header: header });
    writer.appendBytes(page);
  }
  const dataStart = writer.offset;
  const page = dataPage(column);
  const encoding = coded ? "PLAIN_DICTIONARY" : "PLAIN";
  const values = rowsOf(column) * (column.type === "vector" ? column.factors.width : 1);
  const levels = { definition_level_encoding: "RLE", repetition_level_encoding: "RLE" } as const;
  writePageHeader(writer, {
    type: "DATA_PAGE",
    ...sizeOf(page),
    data_page_header: { num_values: values, encoding, ...levels },
  });
  writer.appendBytes(page);
  const size = BigInt(writer.offset - start);
  return {
    file_offset: BigInt(start),
    meta_data: {
      type: LEAVES[column.type].type,
      encodings: coded ? ["PLAIN", "RLE", encoding] : ["PLAIN", "RLE"],
      path_in_schema: schemaOf(column).map(({ name }) => name),
      codec: "UNCOMPRESSED",
      num_values: BigInt(values),
      total_uncompressed_size: size,
      total_compressed_size: size,
      data_page_offset: BigInt(dataStart),
      dictionary_page_offset: coded ? BigInt(start) : undefined,
    },
  };
}
