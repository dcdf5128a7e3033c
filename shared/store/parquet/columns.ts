// Row groups from columns that are already typed arrays and dictionaries. hyparquet-writer would turn each value into
// a JavaScript one and build every dictionary again, so it is left only the headers and the footer.
import { crc32 } from "node:zlib";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { sum } from "../../base/arrays.js";
import type { Factors } from "../../kernel/factors.js";
import { bytesOf } from "../pack.js";
import { finishAsVersion1, schemaOf, startFile, VALUE_TYPES, type Field } from "./file.js";
import { encodeCodes, encodeLongs, encodeStrings, encodeVectors } from "./pages.js";

export type Column = { name: string } & (
  | { type: "string"; dictionary: string[]; codes: Uint32Array | Uint8Array }
  | { type: "int"; values: Uint32Array }
  | { type: "float"; values: Float32Array }
  | { type: "timestamp"; values: Float64Array }
  | { type: "vector"; factors: Factors }
);

export interface ParquetFile {
  bytes: Uint8Array;
  /** Where each row group begins, and then where the last one ends. */
  offsets: number[];
}

type Chunk = ReturnType<typeof startFile>["row_groups"][number]["columns"][number];

/** A file of the given row groups, which all have the same columns. A group without rows takes no bytes. */
export function encodeParquet(groups: Column[][]): ParquetFile {
  const writer = new ByteWriter(1024 + sum(groups.flat().map((column) => rowsOf(column) * 5)));
  const file = startFile(writer, groups[0].map(fieldOf));
  const offsets = [writer.offset];
  for (const columns of groups) {
    const rows = BigInt(rowsOf(columns[0]));
    if (rows > 0) {
      const start = writer.offset;
      const chunks = columns.map((column) => writeChunk(writer, column));
      file.row_groups.push({ columns: chunks, num_rows: rows, total_byte_size: BigInt(writer.offset - start) });
      file.num_rows += rows;
    }
    offsets.push(writer.offset);
  }
  finishAsVersion1(file);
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

function fieldOf({ name, type }: Column): Field {
  return type === "vector" ? { name, type: "float", list: true } : { name, type };
}

function dataPage(column: Column): Uint8Array {
  if (column.type === "string") return encodeCodes(column.codes, column.dictionary.length);
  if (column.type === "vector") return encodeVectors(column.factors);
  return column.type === "timestamp" ? encodeLongs(column.values) : bytesOf(column.values);
}

function sizeAndChecksum(page: Uint8Array) {
  return { uncompressed_page_size: page.length, compressed_page_size: page.length, crc: crc32(page) | 0 };
}

function writeChunk(writer: ByteWriter, column: Column): Chunk {
  const start = writer.offset;
  const coded = column.type === "string";
  if (coded) {
    const page = encodeStrings(column.dictionary);
    const header = { num_values: column.dictionary.length, encoding: "PLAIN" } as const;
    writePageHeader(writer, { type: "DICTIONARY_PAGE", ...sizeAndChecksum(page), dictionary_page_header: header });
    writer.appendBytes(page);
  }
  const dataStart = writer.offset;
  const page = dataPage(column);
  const encoding = coded ? "PLAIN_DICTIONARY" : "PLAIN";
  const values = rowsOf(column) * (column.type === "vector" ? column.factors.width : 1);
  const levels = { definition_level_encoding: "RLE", repetition_level_encoding: "RLE" } as const;
  writePageHeader(writer, {
    type: "DATA_PAGE",
    ...sizeAndChecksum(page),
    data_page_header: { num_values: values, encoding, ...levels },
  });
  writer.appendBytes(page);
  const field = fieldOf(column);
  const size = BigInt(writer.offset - start);
  return {
    file_offset: BigInt(start),
    meta_data: {
      type: VALUE_TYPES[field.type].type,
      encodings: coded ? ["PLAIN", "RLE", encoding] : ["PLAIN", "RLE"],
      path_in_schema: schemaOf(field).map(({ name }) => name),
      codec: "UNCOMPRESSED",
      num_values: BigInt(values),
      total_uncompressed_size: size,
      total_compressed_size: size,
      data_page_offset: BigInt(dataStart),
      dictionary_page_offset: coded ? BigInt(start) : undefined,
    },
  };
}
