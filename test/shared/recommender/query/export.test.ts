import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { beforeAll, describe, expect, it } from "vitest";
import { exportModel } from "../../../../cli/library.js";
import { writeOut } from "../../../../cli/output.js";
import { range } from "../../../../shared/base/arrays.js";
import { forSpreadsheet } from "../../../../shared/base/csv.js";
import { encode } from "../../../../shared/recommender/query/export/formats.js";
import { recommendationsSheet } from "../../../../shared/recommender/query/export/sheets.js";
import { filterOf } from "../../../../shared/recommender/query/filters.js";
import { openLive } from "../../../../shared/recommender/query/live.js";
import { halfstep } from "../../../support/command.js";
import { query } from "../../../support/duckdb.js";
import { scratch } from "../../../support/files.js";
import { factorsOf, ITEMS, RATINGS, served, USERS, watched } from "./support.js";

let model;
beforeAll(async () => (model = await served({ blocks: 3, top: 6, precompute: 60 })));

const run = (...args) => halfstep(["export", ...args, "--store", model.store]);
const linesOf = ({ stdout }) =>
  stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

it("writes a line for every user, the same as recommend gives", async () => {
  const lines = linesOf(await run("recommendations", "--format", "jsonl"));
  const users = lines.map(({ user }) => user);
  expect(users.toSorted()).toEqual(USERS.toSorted());
  expect(lines).toEqual(await model.recommender.recommendMany(users, { n: 6 }));
});

it.each(["csv", "parquet"])("writes filtered, topped-up lists as %s that DuckDB reads", async (format) => {
  const out = join(scratch(), "new folder", `lists.${format}`);
  expect((await run("recommendations", "--out", out, "-n", 9, "--genre", "drama", "--json")).json).toMatchObject({
    format,
    users: 120,
  });
  const lists = await model.recommender.recommendMany(USERS.toSorted(), { n: 9, genres: ["Drama"] });
  const near = (value) => expect.closeTo(value, 5);
  const expected = lists.flatMap(({ user, source, items }) =>
    items.map((entry, i) => ({
      user,
      rank: i + 1,
      ...entry,
      score: near(entry.score),
      rating: near(entry.rating),
      source,
    })),
  );
  expect(await query(`SELECT * FROM '${out}' ORDER BY "user", rank`)).toEqual(expected);
});

it("writes similar items and factors", async () => {
  const similar = linesOf(await run("similar", "-n", 2));
  expect(similar).toHaveLength(ITEMS.length);
  for (const line of similar) expect(line).toEqual(await model.recommender.similar(line.item, { n: 2 }));
  const lines = linesOf(await run("user-factors", "--role", "rating"));
  const exported = lines.map(({ user, factors, bias }) => [user, [...factors, bias].map(Math.fround)]);
  expect(Object.fromEntries(exported)).toEqual(await factorsOf(model.summary, "rating", "user"));
});

it("reads a block only when its users are wanted, and in a few requests", async () => {
  const watch = await watched(model.store);
  const published = await openLive(watch.store);
  const { entries } = recommendationsSheet(published, await filterOf(published, { n: 6 }), { n: 6 });
  const lookups = () => watch.reads.filter(({ key }) => key.includes("lookup")).length;
  const readBy = [];
  for await (const { record } of entries) readBy.push([record.user, lookups()]);
  expect([readBy[0][1], readBy.at(-1)[1]]).toEqual([1, 3]);
  expect(watch.reads.length).toBeLessThan(25);
});

it("streams Parquet a row group at a time", async () => {
  let made = 0;
  async function* entries() {
    for (; made < 800; made++) yield { rows: () => Array.from({ length: 500 }, () => [made, 1]) };
  }
  const [chunks, madeBy] = [[], []];
  for await (const chunk of encode({ columns: { a: "int", b: "int" }, entries: entries() }, "parquet")) {
    chunks.push(chunk);
    madeBy.push(made);
  }
  const file = join(scratch(), "groups.parquet");
  writeFileSync(file, Buffer.concat(chunks));
  expect(madeBy[0]).toBeLessThan(800);
  expect(await query(`SELECT sum(a) AS a, sum(b) AS b FROM '${file}'`)).toEqual([{ a: 500 * 400 * 799, b: 400_000 }]);
});

it("leaves an earlier file as it was when an export fails, and neither a draft nor a signal listener", async () => {
  const folder = scratch({ "lists.csv": "earlier" });
  async function* failing() {
    yield "half";
    throw new Error("throttled");
  }
  const listeners = process.listenerCount("SIGINT");
  // Often enough that a draft which appears only after the failure would be seen.
  for (const name of ["lists.csv", ...range(200).map((n) => `new-${n}.csv`)]) {
    await expect(writeOut(failing(), join(folder, name))).rejects.toThrow("throttled");
  }
  expect(process.listenerCount("SIGINT")).toBe(listeners);
  expect(readdirSync(folder)).toEqual(["lists.csv"]);
  expect(readFileSync(join(folder, "lists.csv"), "utf8")).toBe("earlier");
});

describe("CSV for a spreadsheet", () => {
  it.each(["42", "0", "-5", "u1", "B00E5", "Film (1995)", "2001: An Odyssey", "May", "a=b"])(
    "leaves %j alone",
    (text) => {
      expect(forSpreadsheet(text)).toBe(text);
    },
  );
  it.each(["=1+1", "+1", "-2+3", "@SUM(A1)", "\t=1", " =1"])("disarms %j", (text) => {
    expect(forSpreadsheet(text)).toBe(`'${text}`);
  });
  it.each(["007", "1234567890123456789", "1E5", "1.10", "3-4", "9/11", "3:10", "MARCH1", "true"])(
    "keeps %j as text",
    (text) => {
      expect(forSpreadsheet(text)).toBe(`="${text}"`);
    },
  );

  it("protects titles and ids, says so, and leaves them exact on request", async () => {
    const rows = RATINGS.map((row) => ({ ...row, item: row.item === "i7" ? "007" : row.item }));
    const { store } = await served({ model: "explicit" }, { rows, catalogue: 'item,title\n007,"=A(""é"",1)"\n' });
    const csv = (...flags) =>
      halfstep(["export", "recommendations", "--format", "csv", "--allow", "007", "--store", store, ...flags]);
    const [safe, exact] = await Promise.all([csv(), csv("--exact")]);
    expect(safe.stdout).toContain(`,1,"=""007""","'=A(""é"",1)",`);
    expect(safe.stderr).toContain("--exact");
    expect(exact.stdout).toContain(`,1,007,"=A(""é"",1)",`);
    const out = join(scratch(), "excel.csv");
    await csv("--bom", "--out", out);
    expect(readFileSync(out, "utf8")).toBe(`\ufeff${safe.stdout}`);
  });
});

it("the library exports what the command does, and names a wrong choice", async () => {
  const { store } = await served({ model: "biased" });
  const { stdout } = await halfstep(["export", "recommendations", "--format", "csv", "-n", 2, "--store", store]);
  expect(stdout).toMatch(/^user,rank,item/);
  expect(await text(exportModel("recommendations", { store, format: "csv", n: 2 }))).toBe(stdout);
  await expect(text(exportModel("similar", { store, format: "xml" }))).rejects.toThrow(/format.*jsonl, csv, parquet/);
});
