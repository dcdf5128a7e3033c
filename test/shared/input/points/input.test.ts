import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../../shared/base/errors.js";
import { query } from "../../../support/duckdb.js";
import { scratch } from "../../../support/files.js";
import { asRows, blobs, fileOf, readAll } from "../../points/support.js";

const ROWS = [
  [1.5, 0, 3],
  [0, -2, 0],
  [4, 5, 0.25],
];
const LABELS = [7, -1, 0.5];

describe("points without labels", () => {
  it.each(
    Object.entries({
      "dense rows": "1.5 0 3\n0 -2 0\n4 5 0.25\n",
      "aligned rows with exponents": "  1.5e0   0   3\r\n    0  -2   0\r\n\r\n   +4   5 2.5E-1",
      "vectors in brackets": "[1.5,0.0,3.0]\n[0.0,-2.0,0.0]\n[4.0, 5.0, 0.25]\n",
      "sparse and dense vectors": "(3,[0,2],[1.5,3.0])\n(3,[1],[-2.0])\n[4,5,0.25]\n",
      "labelled points, less their labels": "7,1.5 0 3\n-1,0 -2 0\n0.5,4 5 0.25\n",
      "CSV with a header": "x,y,z\n1.5,0,3\n0,-2,0\n4,5,0.25\n",
      "CSV from pandas": ",0,1,2\n0,1.5,0,3\n1,0,-2,0\n2,4,5,0.25\n",
      "semicolons and decimal commas": "a;b;c\n1,5;0;3\n0;-2;0\n4;5;0,25\n",
      "a comment above": "# made by hand\n1.5\t0\t3\n0\t-2\t0\n4\t5\t0.25\n",
      "JSON Lines": '{"v":[1.5,0,3]}\n{"v":{"type":0,"size":3,"indices":[1],"values":[-2]}}\n{"v":[4,5,0.25]}\n',
      "UTF-16": Buffer.from("\ufeff[1.5,0,3]\r\n[0,-2,0]\r\n[4,5,0.25]\r\n", "utf16le"),
      gzip: gzipSync("1.5 0 3\n0 -2 0\n4 5 0.25\n"),
    }),
  )("reads %s", async (_, content) => {
    expect((await readAll(fileOf(content))).rows).toEqual(ROWS);
  });

  it("reads a single column", async () => {
    expect((await readAll(fileOf("1\n2.5\n-3\n"))).rows).toEqual([[1], [2.5], [-3]]);
  });
});

describe("labelled points", () => {
  it.each(
    Object.entries({
      "label,f1 f2": "7,1.5 0 3\n-1,0 -2 0\n0.5,4 5 0.25\n",
      "MLlib's printed form": "(7.0,[1.5,0.0,3.0])\n(-1.0,(3,[1],[-2.0]))\n(0.5,[4.0,5.0,0.25])\n",
      LIBSVM: "# three points\n+7 1:1.5 3:3\n-1 qid:4 2:-2 # a remark\n0.5 1:4 2:5 3:0.25 \n",
      "a first column": "7,1.5,0,3\n-1,0,-2,0\n0.5,4,5,0.25\n",
      "a column named y": "x1,x2,x3,y\n1.5,0,3,7\n0,-2,0,-1\n4,5,0.25,0.5\n",
      "vectors in CSV": 'label,features\n7,"[1.5,0,3]"\n-1,"(3,[1],[-2.0])"\n0.5,"[4,5,0.25]"\n',
    }),
  )("reads %s", async (_, content) => {
    expect(await readAll(fileOf(content), { labelled: true })).toMatchObject({ rows: ROWS, labels: LABELS });
  });

  it("takes a LIBSVM label alone for a point of zeros, and counts from 0 when asked", async () => {
    const read = await readAll(fileOf("1 0:2 2:3\n5\n"), { labelled: true, zeroBased: true });
    expect(read).toMatchObject({ rows: [[2, 0, 3], [0, 0, 0]], labels: [1, 5] }); // prettier-ignore
  });
});

describe("Parquet", () => {
  const struct = (type, size, indices, values) =>
    `{type: ${type}::TINYINT, size: ${size}::INT, indices: ${indices}::INT[], "values": ${values}::DOUBLE[]}`;
  it.each([
    ["plain columns", "a, b, c", ["1.5::DOUBLE, 0, 3::FLOAT", "0, -2, 0", "4, 5, 0.25"]],
    ["a list", "embedding", ROWS.map((row) => `[${row}]::FLOAT[]`)],
    ["a list beside a column", "a, rest", ["1.5, [0, 3]::DOUBLE[]", "0, [-2, 0]", "4, [5, 0.25]"]],
    [
      "Spark ML's vectors, without the columns that they were made from",
      "raw, features",
      [struct(0, 3, "[0, 2]", "[1.5, 3]"), struct(0, 3, "[1]", "[-2]"), struct(1, null, null, "[4, 5, 0.25]")].map(
        (vector) => `9, ${vector}`,
      ),
    ],
  ])("reads %s", async (_, names, rows) => {
    const file = join(scratch(), "points.parquet");
    const values = rows.map((row, at) => `('p${at}', ${LABELS[at]}::DOUBLE, ${row})`);
    await query(`COPY (FROM (VALUES ${values}) t(id, label, ${names})) TO '${file}'`);
    const ids = ["p0", "p1", "p2"];
    expect(await readAll(file, { labelled: true })).toMatchObject({ rows: ROWS, labels: LABELS, ids });
  });
});

describe("columns", () => {
  const HOMES = "home_id,town,rooms,area,price\n007,Ely,3,70,200\nb 2,York,4,90,310\n";

  it("keeps ids as they are spelled, and says which columns it left out", async () => {
    const { rows, ids, plan } = await readAll(fileOf(HOMES));
    expect({ rows, ids }).toEqual({ rows: [[3, 70, 200], [4, 90, 310]], ids: ["007", "b 2"] }); // prettier-ignore
    expect(plan.warnings).toEqual(['points.txt: left out "town", for not holding numbers.']);
  });

  it.each([
    { label: "Price", id: "town" },
    { label: "5", id: "2", features: "3-4" },
    { label: "price", id: "town", features: "rooms, area" },
  ])("are chosen by %j", async (options) => {
    const read = await readAll(fileOf(HOMES), { labelled: true, ...options });
    expect(read).toMatchObject({ rows: [[3, 70], [4, 90]], labels: [200, 310], ids: ["Ely", "York"] }); // prettier-ignore
  });

  it("are matched by name across the files of a folder", async () => {
    const folder = scratch({ "0.csv": "", "a.csv": "x,y\n1,2\n", "b.csv": "y,x\n4,3\n", _SUCCESS: "" });
    expect((await readAll(folder)).rows).toEqual([[1, 2], [3, 4]]); // prettier-ignore
  });

  it.each([
    [{ labelled: true }, /say with --label .* "rooms", "area", "price"/],
    [{ label: "cost" }, /--label: points.txt has no column "cost"/],
    [{ features: "2-9" }, /--features: points.txt has no column "9"/],
    [{ label: "price", features: "area,price" }, /"price" is chosen twice/],
    [{ features: "town" }, /line 2: the value of "town" "Ely" is not a number/],
  ])("refuse %j", async (options, message) => {
    await expect(readAll(fileOf(HOMES), options)).rejects.toThrow(message);
  });
});

describe("bad input", () => {
  it.each([
    ["1 2\n3 4\n5 x\n", /points.txt line 3: .*"x" is not a number/],
    ["1,2\n3,4\n5,NaN\n", /line 3: .*"NaN" is not a number/],
    ["1,2\n3,4\n5,1e300\n", /line 3: .* is too large/],
    ["a,b\n1,2\n3,\n", /line 3: .* is missing/],
    ["1 2 3\n4 5\n6 7 8\n", /line 2: the row has 2 fields where 3 are expected/],
    ["[1,2]\n[1,2,3]\n[3,4]\n", /line 2: the point has 3 features where 2 are expected/],
    ["[1,2]\n[1,,2]\n", /line 2: the feature is missing/],
    ["[1,2]\n[0x10,2]\n", /line 2: the feature "0x10" is not a number/],
    ["[1,2]\n[3,4\n", /line 2: "\[3,4" is not a vector/],
    ["(2,[0],[1])\n(2,[2],[1])\n", /line 2: the index 2 lies beyond the 2 features/],
    ["(2,[0],[1])\n(2,[0,1],[1])\n", /line 2: the vector has 1 value for 2 indices/],
    ["(2000000000,[0],[1])\n", /line 1: .* the limit is 10,000/],
    ["1 1:2\n1 0:2\n", /line 2: .*--zero-based/],
    ["1 1:2\n1 3:2 2:1\n", /line 2: the index 2 is out of order/],
    ["1 1:2\n1 99999:1\n", /line 2: the index 99999 lies beyond the 10,000 features/],
    ["1 1:2\n2 1:3\nTotal\n", /line 3: the label "Total" is not a number/],
    ["1,2 3\n#N/A,4 5\n#remark\n6,7 8\n", /line 2: the label "#N\/A" is not a number\n1 row/, { labelled: true }],
    ["name,town\nAda,Ely\nBo,York\n", /no column of numbers/],
    ["\n\n", /is empty/],
  ])("names what is wrong with %j", async (content, message, options = {}) => {
    const error = await readAll(fileOf(content), options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  it("refuses files whose points differ in size", async () => {
    await expect(readAll(scratch({ a: "1 2\n", b: "1 2 3\n" }))).rejects.toThrow("b has 3 features, where a has 2");
  });

  it("refuses to regress on vectors without labels", async () => {
    await expect(readAll(fileOf("[1,2]\n"), { labelled: true })).rejects.toThrow("vectors without labels");
  });
});

describe("a file in many pieces", () => {
  const rows = blobs({ points: 300 });

  it("gives the same points, even where a cut falls inside a quoted field", async () => {
    const noted = rows.map((row, at) => [at, '"a note,\n1,2,3,4,5\nof three lines"', ...row]);
    const read = await readAll(fileOf(`id,note,x,y,z\n${asRows(noted, ",")}`), { pieceBytes: 997 });
    expect(read.plan.realigned).toBe(true);
    expect(read.rows).toEqual(rows);
  });

  it("names a bad row by its line in the whole file, or leaves it out when allowed", async () => {
    const file = fileOf(asRows(rows.with(250, [1, "two", 3])));
    await expect(readAll(file, { pieceBytes: 997 })).rejects.toThrow("points.txt line 251:");
    expect(await readAll(file, { pieceBytes: 997, maxBadRows: 1 })).toMatchObject({ rows: rows.toSpliced(250, 1) });
  });
});
