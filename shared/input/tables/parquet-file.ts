// Decodes stretches of a Parquet file's columns, with ids and times kept exact.
import { isUtf8 } from "node:buffer";
import { parquetMetadataAsync, parquetRead, parquetSchema, type AsyncBuffer, type FileMetaData } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { InputError, messageOf } from "../../base/errors.js";
import type { OpenStore } from "../../store/store.js";
import { damaged, readRange, storedSize } from "../files/bytes.js";
import type { InputFile } from "../files/input-file.js";
import { MAX_ROW_GROUP_BYTES, MIB } from "../limits.js";
import { cellOf, Moment, type Cell } from "./cells.js";

export interface ParquetFile {
  names: string[];
  /** How many rows each row group has. */
  groups: number[];
  /** How large a column of a row group is when decompressed. */
  bytesOf(group: number, name: string): number;
  /** For each name, the cells of a row group's rows from `start` up to `end`. */
  read(group: number, names: string[], start: number, end: number): Promise<Cell[][]>;
}

const parsers = {
  timestampFromMilliseconds: (count: bigint) => new Moment(Number(count) * 1000),
  timestampFromMicroseconds: (count: bigint) => new Moment(Number(count)),
  timestampFromNanoseconds: (count: bigint) => new Moment(Number(count / 1000n)),
  dateFromDays: (days: number) => new Moment(days * 86_400e6),
  // Binary ids would otherwise all turn into the same replacement characters.
  stringFromBytes: (bytes?: Uint8Array) => bytes && Buffer.from(bytes).toString(isUtf8(bytes) ? "utf8" : "hex"),
};

export async function openParquet(open: OpenStore, file: InputFile): Promise<ParquetFile> {
  let fetchError: unknown;
  /** What has been fetched of the current row group, which is decoded in several stretches. */
  let fetched = { group: -1, ranges: new Map<string, ArrayBuffer>() };
  const buffer: AsyncBuffer = {
    byteLength: storedSize(file),
    async slice(start, end = Infinity) {
      const { ranges } = fetched;
      const range = `${start}-${end}`;
      try {
        if (!Number.isInteger(start) || !(end >= start)) throw damaged(file, "its footer points nowhere");
        const bytes = ranges.get(range) ?? new Uint8Array(await readRange(open, file, Math.max(0, start), end)).buffer;
        ranges.set(range, bytes);
        return bytes;
      } catch (error) {
        // The library fetches ahead without always awaiting, and a rejection there would end the process.
        fetchError ??= error;
        return new ArrayBuffer(0);
      }
    },
  };
  /** A failure of the store may pass, and is left for the workflow to retry. Any other is the file's. */
  const blame = (error: unknown) => {
    throw fetchError ?? damaged(file, messageOf(error));
  };
  const { metadata, names, groups, wholeDecimals } = await parquetMetadataAsync(buffer).then(outline).catch(blame);

  const bytesOf = (group: number, name: string) =>
    metadata.row_groups[group].columns
      .filter(({ meta_data }) => meta_data?.path_in_schema?.[0] === name)
      .reduce((sum, { meta_data }) => sum + Number(meta_data?.total_uncompressed_size ?? 0), 0);

  async function read(group: number, columns: string[], start: number, end: number): Promise<Cell[][]> {
    if (columns.reduce((sum, name) => sum + bytesOf(group, name), 0) > MAX_ROW_GROUP_BYTES) {
      const limit = `${MAX_ROW_GROUP_BYTES / MIB} MiB`;
      throw new InputError(`${file.name} has a row group of more than ${limit}: write it with smaller row groups`);
    }
    if (fetched.group !== group) fetched = { group, ranges: new Map() };
    const alone = { ...metadata, num_rows: BigInt(groups[group]), row_groups: [metadata.row_groups[group]] };
    const result: Cell[][] = [];
    // A column at a time, since the library's own copy of the values is several times the size of the cells.
    for (const name of columns) {
      const cells = new Array<Cell>(end - start).fill("");
      const convert = wholeDecimals.has(name) ? wholeNumberOf : cellOf;
      const stretch = { metadata: alone, columns: [name], rowStart: start, rowEnd: end };
      await parquetRead({
        ...{ file: buffer, compressors, parsers, ...stretch },
        onChunk({ columnData, rowStart }) {
          const stop = Math.min(end, rowStart + columnData.length);
          for (let row = Math.max(start, rowStart); row < stop; row++)
            cells[row - start] = convert(columnData[row - rowStart]);
        },
      }).catch(blame);
      if (fetchError) throw fetchError;
      result.push(cells);
    }
    return result;
  }
  return { names, groups, bytesOf, read };
}

function outline(metadata: FileMetaData) {
  const elements = parquetSchema(metadata).children.map(({ element }) => element);
  const groups = metadata.row_groups.map((group) => Number(group.num_rows));
  const total = groups.reduce((sum, rows) => sum + rows, 0);
  if (groups.some((rows) => rows < 0) || total !== Number(metadata.num_rows))
    throw new Error("its row counts disagree");
  // The library rounds decimals to doubles. Warehouses export ids as decimals without a fraction, so those are read raw.
  const whole = elements.filter(
    ({ converted_type, scale, type }) => converted_type === "DECIMAL" && !scale && type !== "BYTE_ARRAY",
  );
  for (const element of whole) element.converted_type = element.logical_type = undefined;
  const namesOf = (some: typeof elements) => some.map(({ name }) => String(name));
  return { metadata, groups, names: namesOf(elements), wholeDecimals: new Set(namesOf(whole)) };
}

/** Long decimals are stored as big-endian two's complement. */
function wholeNumberOf(value: unknown): Cell {
  if (!(value instanceof Uint8Array)) return cellOf(value);
  return cellOf(BigInt.asIntN(8 * value.length, BigInt(`0x0${Buffer.from(value).toString("hex")}`)));
}
