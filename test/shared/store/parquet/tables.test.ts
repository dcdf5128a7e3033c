import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import parquetjs from "parquetjs-lite";
import { describe, expect, it } from "vitest";
import { blockOfHash, hashId } from "../../../../shared/base/hash.js";
import { statsRequest } from "../../../../shared/recommender/request.js";
import { getConverted, putConverted } from "../../../../shared/recommender/prepare/converted.js";
import { FolderStore } from "../../../../shared/store/folder.js";
import { query, tableOf } from "../../../support/duckdb.js";
import { scratch } from "../../../support/files.js";
import { asCsv, plantedRatings } from "../../../support/ratings.js";
import { factorsOf, QUICK, ratingsOf, trainOn } from "../../../support/runs.js";
import { runJob } from "../../../support/workflow.js";

const rows = plantedRatings();

describe("DuckDB", () => {
  it("finds the counts that the run reports, and every rating as it was given", async () => {
    const run = await trainOn(rows, { ...QUICK, blocks: 4, top: 5 });
    const [counts] = await query(`
      select count(*) ratings, count(distinct "user") users, count(distinct item) items,
        count(*) filter (split = 'train') train, count(*) filter (split = 'test') test
      from ${tableOf(run, "ratings")}`);
    expect(counts).toEqual({
      ratings: rows.length,
      users: 120,
      items: 60,
      train: run.split.train,
      test: run.split.test,
    });
    expect(run.data).toMatchObject({ ratings: rows.length, users: 120, items: 60 });
    const stored = (await ratingsOf(run)).map(({ user, item, rating, timestamp }) =>
      [user, item, rating, timestamp / 1000].join(),
    );
    expect(stored.sort()).toEqual(rows.map((row) => Object.values(row).join()).sort());
    expect(await query(`select count(*) n, max(rank) top from ${tableOf(run, "recommendations")}`)).toEqual([
      { n: 600, top: 5 },
    ]);
    expect(await query(`select count(*) n from ${tableOf(run, "similar")}`)).toEqual([{ n: 300 }]);
    expect((await factorsOf(run, "rating", "user")).get("u7")).toHaveLength(3);
  });

  it("reads a table with blocks that are empty", async () => {
    const run = await trainOn(rows.slice(0, 3), { ...QUICK, rank: 1, split: "none", blocks: 5 });
    expect(await ratingsOf(run)).toHaveLength(3);
    expect((await factorsOf(run, "rating", "user")).get("u0")).toHaveLength(1);
  });

  it("reads dictionaries of any size", async () => {
    const store = new FolderStore(scratch());
    for (const size of [1, 256, 257, 65_537]) {
      const ids = {
        dictionary: Array.from({ length: size }, (_, i) => `é${i}`),
        codes: new Uint32Array(size).map((_, i) => i),
      };
      await putConverted(store, "a.parquet", { users: ids, items: ids, values: Float32Array.from(ids.codes) }, 2);
      const right = `select count(*) n from '${store.location}/a.parquet' where item = 'é' || rating::int and "user" = item`;
      expect(await query(right)).toEqual([{ n: size }]);
    }
  });
});

it("parquetjs-lite reads the ratings", async () => {
  const run = await trainOn(rows, QUICK);
  const reader = await parquetjs.ParquetReader.openFile(join(run.location, "tables/ratings/part-00000.parquet"));
  const read = [];
  for (const cursor = reader.getCursor(); read.length < rows.length;) read.push(await cursor.next());
  await reader.close();
  expect(read).toEqual(await query(`from ${tableOf(run, "ratings")}`));
});

it("converted ratings come back from their blocks as they went in", async () => {
  const store = new FolderStore(scratch());
  const id = fc.string({ unit: "grapheme", minLength: 1, maxLength: 3 });
  const row = fc.tuple(id, id, fc.float({ noNaN: true }), fc.integer({ min: -(2 ** 52), max: 2 ** 52 }));
  await fc.assert(
    fc.asyncProperty(fc.array(row, { minLength: 1 }), fc.integer({ min: 1, max: 5 }), async (given, blocks) => {
      const column = (field) => given.map((values) => values[field]);
      const coded = (strings) => ({ dictionary: strings, codes: Uint32Array.from(strings.keys()) });
      const batch = {
        users: coded(column(0)),
        items: coded(column(1)),
        values: Float32Array.from(column(2)),
        times: Float64Array.from(column(3)),
      };
      const file = await putConverted(store, "a.parquet", batch, 3 * blocks);
      const read = [];
      for (let block = 0; block < blocks; block++) {
        for (const { users, items, values, times } of await getConverted(store, file, block, blocks)) {
          expect(users.dictionary.map((user) => blockOfHash(hashId(user), blocks))).toEqual(
            users.dictionary.map(() => block),
          );
          values.forEach((value, i) =>
            read.push([users.dictionary[users.codes[i]], items.dictionary[items.codes[i]], value, times[i]]),
          );
        }
      }
      expect(read.sort()).toEqual(given.toSorted());
    }),
  );
});

describe("stats", () => {
  it("describes the ratings, and leaves the catalogue and the users as tables", async () => {
    const folder = scratch({
      "in/ratings.csv": asCsv([...rows, rows[0]]),
      "in/users.csv": "user,country\nu0,NO\nu1,PE\n",
    });
    writeFileSync(
      join(folder, "in/items.csv"),
      `item,title,genres\n${rows.slice(0, 1).map(({ item }) => `${item},Année,A|B\n`)}`,
    );
    const run = await runJob(join(folder, "store"), statsRequest(join(folder, "in"), { blocks: 3 }));

    const ratings = tableOf(run, "ratings");
    const histogram = await query(
      `select rating "from", rating "to", count(*) count from ${ratings} group by all order by 1`,
    );
    const [busiest] = await query(`select count(*) ratings from ${ratings} group by "user" order by 1 desc limit 1`);
    const [favourite] = await query(`select count(*) ratings from ${ratings} group by item order by 1 desc limit 1`);
    expect(run).toMatchObject({ ratings: rows.length, users: 120, items: 60, duplicates: 1, rejected: 0, histogram });
    expect([run.topUsers[0], run.topItems[0]]).toMatchObject([busiest, favourite]);
    expect(run.meanRating).toBeCloseTo(rows.reduce((sum, row) => sum + row.rating, 0) / rows.length, 10);
    expect(Date.parse(run.span.to)).toBe(1000 * Math.max(...rows.map(({ time }) => time)));
    expect(await query(`from ${tableOf(run, "items")}`)).toEqual([
      { item: rows[0].item, title: "Année", genres: ["A", "B"] },
    ]);
    expect(await query(`from ${tableOf(run, "users")}`)).toEqual([
      { user: "u0", country: "NO" },
      { user: "u1", country: "PE" },
    ]);
  });
});
