import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { halfstep } from "../../support/command.js";
import { query, tableOf } from "../../support/duckdb.js";
import { scratch } from "../../support/files.js";
import { trainInto } from "../../support/workflow.js";
import { fileWith } from "./support.js";

const run = (command, input, ...flags) => halfstep([command, input, "--store", scratch(), "--json", ...flags]);
const ROWS = Array.from({ length: 300 }, (_, at) => [
  `u${at % 23}`,
  `0${at % 17}`,
  1 + ((at * at) % 9) / 2,
  1_700_000_000 + 60 * at,
]);

describe("the command", () => {
  it("trains the same model from a clean file and from a folder of untidy ones", async () => {
    const german = (time) => new Date(time * 1000).toISOString().replace(/(\d+)-(\d+)-(\d+)T([\d:]+).*/, "$3.$2.$1 $4");
    const sheet = ROWS.slice(0, 100).map(
      ([user, item, rating, time]) => `${item};${user};${String(rating).replace(".", ",")};${german(time)}`,
    );
    const untidy = scratch({
      "2024-01-01.csv": Buffer.from(
        `\ufeffExport;;;\r\nProduct;Customer;Stars;Date\r\n${sheet.join("\r\n")}\r\n;;;`,
        "utf16le",
      ),
      "2024-01-02.jsonl.gz": gzipSync(
        ROWS.slice(100, 200)
          .map(([user, item, rating, time]) => JSON.stringify({ user, item, rating, ts: time * 1000 }))
          .join("\n"),
      ),
      "2024-01-03.zip": zipSync({
        "ratings.dat": Buffer.from(
          ROWS.slice(200)
            .map((row) => row.join("::"))
            .join("\r"),
        ),
      }),
    });
    const train = (input) => trainInto(scratch(), input, { model: "explicit", rank: 3, lambda: 0.1, iterations: 3 });
    const [expected, actual] = await Promise.all([train(fileWith(ROWS.join("\n"))), train(untidy)]);
    expect(actual.data.ratings).toBe(300);
    expect(actual.split).toEqual(expected.split);
    expect(actual.test.rmse).toBeCloseTo(expected.test.rmse, 5);
  });

  it("reads again when a cut falls inside a quoted field", async () => {
    const note = `"${"ghost,ghost,1,\n".repeat(60_000)}"`;
    const lines = Array.from({ length: 21 }, (_, at) => `u${at},i${at % 4},3,${note}\n`);
    const { json } = await run("stats", fileWith(`user,item,rating,note\n${lines.join("")}`), "--quotes", "double");
    const table = await query(`SELECT count(*) AS ratings FROM ${tableOf(json, "ratings")}`);
    expect([json.ratings, json.users, table]).toEqual([21, 21, [{ ratings: 21 }]]);
  });

  it("exits 2 at a bad row, or keeps it in a rejects file", async () => {
    const file = fileWith(`${ROWS.join("\n")}\nu1,01,five,1\n`, "ratings.csv");
    const [stopped, allowed] = await Promise.all([run("train", file), run("stats", file, "--max-bad-rows", 1)]);
    expect(stopped).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('ratings.csv line 301: the rating "five" is not a number'),
    });
    expect(allowed.json).toMatchObject({ ratings: 300, rejected: 1 });
    expect(readFileSync(/kept in (\S+\.csv)/.exec(allowed.stderr)[1], "utf8")).toContain('"u1,01,five,1"');
  });
});
