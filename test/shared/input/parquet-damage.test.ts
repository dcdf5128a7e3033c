import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, it } from "vitest";
import { encodeParquet, pagesOf } from "../../../shared/store/parquet/columns.js";
import { halfstep } from "../../support/command.js";
import { query } from "../../support/duckdb.js";
import { scratch } from "../../support/files.js";
import { inputError, read } from "./support.js";

const ROWS = Array.from({ length: 40 }, (_, n) => [`u${n % 5}`, `item ${n % 11}`, 1 + (n % 5)]);
const column = (at) => ROWS.map((row) => row[at]);

/** As halfstep writes its tables, with a checksum on each page. */
function ownFile() {
  const coded = (name, values) => {
    const dictionary = [...new Set(values)];
    return { name, type: "string", dictionary, codes: Uint32Array.from(values, (id) => dictionary.indexOf(id)) };
  };
  const ratings = { name: "rating", type: "float", values: Float32Array.from(column(2)) };
  return encodeParquet([[coded("user", column(0)), coded("item", column(1)), ratings]]);
}

/** Without checksums, in version 2 pages. */
function libraryFile(encodings = ["RLE_DICTIONARY", "PLAIN", "PLAIN"], codec = "UNCOMPRESSED", compressors = {}) {
  const types = { user: "STRING", item: "STRING", rating: "INT32" };
  const columnData = Object.entries(types).map(([name, type], at) => ({
    name,
    type,
    data: column(at),
    encoding: encodings[at],
  }));
  return Buffer.from(parquetWriteBuffer({ columnData, codec, compressors, statistics: false }));
}

/** A frame of one block, in which a state that reads no bits leads back to itself. */
const ENDLESS_ZSTD = [0x28, 0xb5, 0x2f, 0xfd, 0x20, 0x10, 0x55, 0, 0, 0x02, 0x81, 0x01, 4, 0xf0, 0x03, 0, 0x80, 1, 0];

function replaced(bytes, from, to) {
  const at = bytes.indexOf(Buffer.from(from));
  expect(at).toBeGreaterThan(0);
  Buffer.from(to).copy(bytes, at);
  return bytes;
}

it("a change to any byte of a page with a checksum is refused", async () => {
  const { bytes, offsets } = ownFile();
  expect((await read(bytes)).rows).toEqual(ROWS);
  for (const page of pagesOf(bytes.subarray(...offsets))) {
    for (let at = 0; at < page.length; at += 7) {
      page[at] ^= 1;
      await expect(read(bytes)).rejects.toMatchObject(inputError(/damaged .*does not match its checksum/));
      page[at] ^= 1;
    }
  }
});

describe("without checksums", () => {
  // The users' codes are 3 bits wide, in one packed run of 5 × 8, and begin 0, 1, 2.
  const CODES = [3, 0x0b, 0x88];
  // Their page is a version 2 one, of 40 values.
  const COUNT = [0x5c, 0x15, 80];

  it.each([
    ["a run of a billion values", CODES, [3, 0xfe, 0xff, 0xff, 0xff, 0x07], /run of values is longer/],
    ["an endless run of no width", CODES, [0, 0xff, 0xff, 0xff, 0xff, 0x0f], /run of values is longer/],
    ["a code beyond the dictionary", CODES, [3, 0x0b, 0x8f], /stands for nothing/],
    ["more values than rows", COUNT, [0x5c, 0x15, 82], /more values than its column/],
    ["fewer values than rows", COUNT, [0x5c, 0x15, 78], /run of values is longer|ends before its last row/],
    ["a text longer than its page", "\x06\0\0\0item 0", "\x06\x01", /runs past the end/],
  ])("%s is refused", async (_, from, to, cause) => {
    await expect(read(replaced(libraryFile(), from, to))).rejects.toMatchObject(inputError(cause));
  });

  it("the command exits 2, and names the file", async () => {
    const cwd = scratch({ "bad.parquet": replaced(libraryFile(), CODES, [3, 0xfe, 0xff, 0xff, 0xff, 0x07]) });
    const stderr = expect.stringContaining("bad.parquet is damaged");
    expect(await halfstep(["stats", "bad.parquet"], { cwd })).toMatchObject({ code: 2, stderr });
  });
});

it("a schema with a negative number of children is refused", async () => {
  const factors = { rows: 1, width: 4, values: new Float32Array(4) };
  const { bytes } = encodeParquet([[{ name: "vector", type: "vector", factors }]]);
  const file = replaced(Buffer.from(bytes), "vector\x15\x02", "vector\x15\x01");
  await expect(read(file)).rejects.toMatchObject(inputError(/damaged/));
});

it("a zstd page whose Huffman table never ends is refused", async () => {
  const file = libraryFile(["PLAIN", "PLAIN", "PLAIN"], "ZSTD", { ZSTD: () => Uint8Array.from(ENDLESS_ZSTD) });
  await expect(read(file)).rejects.toMatchObject(inputError(/damaged/));
});

it("seeded changes to files of every kind end in values or a refusal, in bounded time and memory", async () => {
  const rounds = Number(process.env.HALFSTEP_FUZZ_ROUNDS ?? 300);
  const files = {
    own: ownFile().bytes,
    plain: libraryFile(),
    deltas: libraryFile(["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY", "DELTA_BINARY_PACKED"]),
    split: libraryFile(["PLAIN", "RLE_DICTIONARY", "BYTE_STREAM_SPLIT"], "SNAPPY"),
    pandas: readFileSync("test/fixtures/parquet/pandas-zstd.parquet"),
  };
  const folder = scratch(files);
  const codecs = ["uncompressed", "snappy", "gzip", "zstd", "lz4", "brotli"];
  const select = `SELECT n * n AS id, 'i' || n % 7 AS item, nullif(n % 5, 0) AS rating, n % 2 = 0 AS liked,
    range(n % 3) AS list, { a: n % 4, b: 'x' } AS object FROM range(60) t(n)`;
  const copy = (codec, n) =>
    `COPY (${select}) TO '${join(folder, codec)}' (FORMAT parquet, COMPRESSION ${codec}, PARQUET_VERSION V${1 + (n % 2)});`;
  await query(codecs.map(copy).join(""));

  const script = join(folder, "fuzz.mjs");
  await build({
    entryPoints: ["test/shared/input/parquet-fuzz.js"],
    outfile: script,
    bundle: true,
    platform: "node",
    format: "esm",
  });
  const paths = [...Object.keys(files), ...codecs].map((name) => join(folder, name));
  const command = ["--max-old-space-size=128", script, String(rounds), ...paths];
  const { stdout } = await promisify(execFile)(process.execPath, command, { timeout: 300 * rounds });
  const { outcomes, peakMegabytes } = JSON.parse(stdout);
  if (process.env.HALFSTEP_FUZZ_ROUNDS) console.log(stdout);
  expect(peakMegabytes).toBeLessThan(400);
  expect(Object.values(outcomes).filter(({ refused }) => refused > rounds / 10)).toHaveLength(paths.length);
}, 0);
