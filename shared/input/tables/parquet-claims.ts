// hyparquet believes every count that a file gives, and allocates or loops accordingly. These checks go through the same
// bytes first, and throw where a count cannot be true.
import type { DataReader, Encoding, ParquetType, SchemaElement } from "hyparquet";
import { deltaBinaryUnpack } from "hyparquet/src/delta.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { MAX_ROW_GROUP_BYTES } from "../limits.js";

export function ensure(condition: unknown, fault: string): asserts condition {
  if (!condition) throw new Error(fault);
}

export function isCount(value: unknown, most: number): value is number {
  return Number.isInteger(value) && Number(value) >= 0 && Number(value) <= most;
}

export function readerOf(bytes: Uint8Array): DataReader {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

const bytesLeft = ({ view, offset }: DataReader) => view.byteLength - offset;
const readByte = (reader: DataReader) => reader.view.getUint8(reader.offset++);

export function readLength(reader: DataReader): number {
  reader.offset += 4;
  return reader.view.getUint32(reader.offset - 4, true);
}

export function skip(reader: DataReader, length: number): void {
  ensure(isCount(length, bytesLeft(reader)), "a length runs past the end of its page or footer");
  reader.offset += length;
}

/** The types of Thrift's compact protocol, in which footers and page headers are written. */
const THRIFT = { stop: 0, true: 1, false: 2, byte: 3, double: 7, binary: 8, list: 9, struct: 12 };

/** Passes over a struct without keeping anything, so a list that is shorter than it claims costs no memory. */
export function skipThrift(reader: DataReader, type = THRIFT.struct): void {
  if (type === THRIFT.struct) {
    for (let field = readByte(reader); (field & 15) !== THRIFT.stop; field = readByte(reader)) {
      if (field >> 4 === 0) readVarInt(reader);
      if ((field & 15) > THRIFT.false) skipThrift(reader, field & 15);
    }
  } else if (type === THRIFT.list) {
    const head = readByte(reader);
    const length = head >> 4 === 15 ? readVarInt(reader) : head >> 4;
    for (let i = 0; i < length; i++) skipThrift(reader, head & 15);
  } else if (type === THRIFT.binary) skip(reader, readVarInt(reader));
  else if (type === THRIFT.double) skip(reader, 8);
  else if (type <= THRIFT.byte) skip(reader, 1);
  else readVarInt(reader);
}

/** Writers fill up their last bit-packed run: most to 8 values, DuckDB to 256. */
const MAX_PADDING = 4096;

/**
 * That the next `length` bytes hold `count` levels or dictionary codes, none above `highest`, in runs that repeat one
 * value or pack several. Gives how many are below `highest`.
 */
export function checkRuns(reader: DataReader, length: number, width: number, count: number, highest: number): number {
  const start = reader.offset;
  skip(reader, length);
  ensure(width <= 32, "a page's codes are too wide");
  const bytes = new Uint8Array(reader.view.buffer, reader.view.byteOffset + start, length);
  const runs = readerOf(bytes);
  let below = 0;
  for (let left = count; left > 0;) {
    ensure(runs.offset < length, "a page ends before its last value");
    const head = readVarInt(runs);
    const isPacked = head % 2 === 1;
    const values = isPacked ? (head >>> 1) * 8 : head >>> 1;
    ensure(head >= 0 && values <= left + (isPacked ? MAX_PADDING : 0), "a run of values is longer than its page");
    const stored = isPacked ? Math.min(values, left) : 1;
    below += countLower(bytes.subarray(runs.offset), width, stored, highest) * (isPacked ? 1 : values);
    runs.offset += isPacked ? (values / 8) * width : Math.ceil(width / 8);
    left -= values;
  }
  return below;
}

function countLower(packed: Uint8Array, width: number, count: number, highest: number): number {
  ensure(count * width <= packed.length * 8, "a page ends before its last value");
  const mask = (2 ** width - 1) | 0;
  let lower = 0;
  for (let i = 0, bit = 0; i < count; i++, bit += width) {
    const at = bit >>> 3;
    // Bytes past the end count as zeros. Four hold a whole code for any dictionary that fits in memory.
    const word = packed[at] | (packed[at + 1] << 8) | (packed[at + 2] << 16) | (packed[at + 3] << 24);
    const code = ((word >>> (bit & 7)) & mask) >>> 0;
    if (code < highest) lower++;
    else ensure(code === highest, "a page holds a code that stands for nothing");
  }
  return lower;
}

const BITS: Partial<Record<ParquetType, number>> = {
  BOOLEAN: 1,
  INT32: 32,
  FLOAT: 32,
  INT64: 64,
  DOUBLE: 64,
  INT96: 96,
};

/** That the rest of a page holds `count` values. */
export function checkValues(
  reader: DataReader,
  count: number,
  encoding: Encoding,
  element: SchemaElement,
  dictionarySize: number,
): void {
  if (count === 0) return;
  const { type = "BYTE_ARRAY", type_length: length = 0 } = element;
  switch (encoding) {
    case "PLAIN":
    case "BYTE_STREAM_SPLIT":
      if (type !== "BYTE_ARRAY") return skip(reader, Math.ceil((count * (BITS[type] ?? 8 * Math.max(1, length))) / 8));
      for (let i = 0; i < count; i++) skip(reader, readLength(reader));
      return;
    case "RLE":
      ensure(type === "BOOLEAN", "a page's encoding does not suit its type");
      return void checkRuns(reader, readLength(reader), 1, count, 1);
    case "PLAIN_DICTIONARY":
    case "RLE_DICTIONARY": {
      ensure(type !== "BOOLEAN" && dictionarySize > 0, "a page lacks its dictionary");
      const width = readByte(reader);
      if (width > 0 || bytesLeft(reader) > 0) checkRuns(reader, bytesLeft(reader), width, count, dictionarySize - 1);
      return;
    }
    case "DELTA_BINARY_PACKED":
      return checkDeltaHeader(reader, count);
    case "DELTA_LENGTH_BYTE_ARRAY":
      return readDeltas(reader, count).forEach((size) => skip(reader, size));
    case "DELTA_BYTE_ARRAY":
      return checkSharedPrefixes(reader, count);
  }
}

function checkDeltaHeader(reader: DataReader, count: number): void {
  const header = { ...reader };
  const blockSize = readVarInt(header);
  const miniblocks = readVarInt(header);
  const isSound = miniblocks > 0 && miniblocks <= blockSize && blockSize % miniblocks === 0 && blockSize <= 2 ** 20;
  ensure(isSound && readVarInt(header) >= count, "a page of differences has an impossible header");
}

function readDeltas(reader: DataReader, count: number): Int32Array {
  checkDeltaHeader(reader, count);
  const values = new Int32Array(count);
  deltaBinaryUnpack(reader, count, values);
  return values;
}

/** Each text is the start of the one before it, and then bytes of its own. */
function checkSharedPrefixes(reader: DataReader, count: number): void {
  const prefixes = readDeltas(reader, count);
  const suffixes = readDeltas(reader, count);
  let previous = 0;
  let total = 0;
  for (let i = 0; i < count; i++) {
    skip(reader, suffixes[i]);
    ensure(isCount(prefixes[i], previous) && total <= MAX_ROW_GROUP_BYTES, "a page's texts are impossibly long");
    previous = prefixes[i] + suffixes[i];
    total += previous;
  }
}
