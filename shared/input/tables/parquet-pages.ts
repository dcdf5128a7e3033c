// One column of one row group, page by page. A page is checked, and only then does hyparquet decode it.
import { crc32 } from "node:zlib";
import type { ColumnMetaData, DecodedArray } from "hyparquet";
import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { convert } from "hyparquet/src/convert.js";
import { getMaxDefinitionLevel, getMaxRepetitionLevel, isFlatColumn } from "hyparquet/src/schema.js";
import { MIB } from "../limits.js";
import { checkValues, ensure, isCount, readerOf, readLength, checkRuns, skip, skipThrift } from "./parquet-claims.js";
import { decompress } from "./parquet-codecs.js";

export type Decoder = Parameters<typeof readPage>[2];
type PageHeader = ReturnType<typeof parquetHeader>;

export interface Stretch {
  /** In the whole row group. */
  rows: number;
  start: number;
  end: number;
}

/** A page is decoded into one array, and Node dies at about twice this length. */
const MAX_PAGE_VALUES = 2 ** 26;
/** Some writers give a column's compressed size as its whole size, so a page may always be this large. */
const FREE_PAGE_BYTES = 16 * MIB;

/** The values of the pages that overlap the stretch, and how many rows lie before them. */
export function decodePages(
  bytes: Uint8Array,
  column: ColumnMetaData,
  decoder: Decoder,
  { rows, start, end }: Stretch,
) {
  ensure(column.type === decoder.element.type, "its footer gives a column two types");
  const isFlat = isFlatColumn(decoder.schemaPath);
  const data: DecodedArray[] = [];
  let dictionary: DecodedArray | undefined;
  let skipped = 0;
  for (const { header, stored, first, count } of pagesIn(bytes, isFlat ? rows : Number(column.num_values))) {
    const isDictionary = header.type === "DICTIONARY_PAGE";
    // The rows of a nested column are known only from its pages' levels.
    if (!isDictionary && isFlat && first + count <= start) skipped += count;
    if (!isDictionary && (count === 0 || (isFlat && (first + count <= start || first >= end)))) continue;

    const body = bodyOf(header, stored, column);
    const withoutLevels = checkBody(header, body, decoder, dictionary?.length ?? 0);
    const unfinished = isFlat ? undefined : data.at(-1);
    const values =
      isFlat && withoutLevels
        ? decodeDense(header, withoutLevels, decoder, dictionary)
        : decode(header, body, decoder, dictionary, unfinished);
    if (isDictionary) dictionary = convert(values, decoder);
    else if (values !== unfinished) data.push(values);
  }
  return { data, skipped };
}

function decode(
  header: PageHeader,
  body: Uint8Array,
  decoder: Decoder,
  dictionary?: DecodedArray,
  unfinished?: DecodedArray,
) {
  const sizes = { compressed_page_size: body.length, uncompressed_page_size: body.length };
  return readPage(readerOf(body), { ...header, ...sizes }, decoder, dictionary, unfinished, 0).data ?? [];
}

/** Most writers declare every column optional. A page that lacks no value decodes far faster as a required one. */
function decodeDense(header: PageHeader, values: Uint8Array, decoder: Decoder, dictionary?: DecodedArray) {
  const [root, leaf] = decoder.schemaPath;
  const required = { ...leaf, element: { ...leaf.element, repetition_type: "REQUIRED" as const } };
  const version2 = header.data_page_header_v2 && {
    ...header.data_page_header_v2,
    definition_levels_byte_length: 0,
    repetition_levels_byte_length: 0,
  };
  return decode(
    { ...header, data_page_header_v2: version2 },
    values,
    { ...decoder, schemaPath: [root, required] },
    dictionary,
  );
}

/** The pages, whose counts must add up to `total`. `first` is how many values lie before a page. */
function* pagesIn(bytes: Uint8Array, total: number) {
  const reader = readerOf(bytes);
  for (let first = 0; first < total;) {
    ensure(reader.offset < bytes.length, "a column ends before its last row");
    skipThrift({ ...reader });
    const header = parquetHeader(reader);
    const start = reader.offset;
    skip(reader, header.compressed_page_size);
    const versions = [header.data_page_header, header.data_page_header_v2, header.dictionary_page_header];
    const own = versions[["DATA_PAGE", "DATA_PAGE_V2", "DICTIONARY_PAGE"].indexOf(header.type)];
    ensure(own && versions.filter(Boolean).length === 1, "a page is of no known kind");
    ensure(isCount(own.num_values, MAX_PAGE_VALUES), `a page claims more than ${MAX_PAGE_VALUES} values`);
    const count = header.type === "DICTIONARY_PAGE" ? 0 : own.num_values;
    ensure(first + count <= total, "a page claims more values than its column has");
    yield { header, stored: bytes.subarray(start, reader.offset), first, count };
    first += count;
  }
}

function bodyOf(header: PageHeader, stored: Uint8Array, column: ColumnMetaData): Uint8Array {
  const { crc, uncompressed_page_size: size, data_page_header_v2: version2 } = header;
  ensure(crc === undefined || crc === (crc32(stored) | 0), "a page does not match its checksum");
  const mostBytes = Math.max(FREE_PAGE_BYTES, Number(column.total_uncompressed_size));
  ensure(isCount(size, mostBytes), "a page claims to be larger than its column");
  if (!version2) return decompress(stored, size, column.codec);
  if (!version2.is_compressed) return stored;
  // In version 2 the levels come first, and are never compressed.
  const levels = version2.repetition_levels_byte_length + version2.definition_levels_byte_length;
  ensure(isCount(levels, Math.min(size, stored.length)), "a page's levels are longer than the page");
  return Buffer.concat([stored.subarray(0, levels), decompress(stored.subarray(levels), size - levels, column.codec)]);
}

/** Gives the bytes of the values alone, if it is a data page in which none is missing. */
function checkBody(
  header: PageHeader,
  body: Uint8Array,
  { element, schemaPath }: Decoder,
  dictionarySize: number,
): Uint8Array | undefined {
  const reader = readerOf(body);
  const version2 = header.data_page_header_v2;
  const page = version2 ?? header.data_page_header;
  if (!page) return void checkValues(reader, header.dictionary_page_header?.num_values ?? 0, "PLAIN", element, 0);

  const checkLevels = (highest: number, length = readLength(reader)) =>
    checkRuns(reader, length, 32 - Math.clz32(highest), page.num_values, highest);
  const repeated = getMaxRepetitionLevel(schemaPath);
  if (repeated > 0) checkLevels(repeated, version2?.repetition_levels_byte_length);
  else skip(reader, version2?.repetition_levels_byte_length ?? 0);
  const defined = getMaxDefinitionLevel(schemaPath);
  const nulls = defined > 0 ? checkLevels(defined, version2?.definition_levels_byte_length) : 0;
  const claimedNulls = version2?.num_nulls ?? nulls;
  // Writers differ on whether an empty list counts as a null.
  ensure(repeated > 0 ? isCount(claimedNulls, nulls) : claimedNulls === nulls, "a page miscounts its missing values");
  const values = body.subarray(reader.offset);
  checkValues(reader, page.num_values - claimedNulls, page.encoding, element, dictionarySize);
  return nulls === 0 ? values : undefined;
}
