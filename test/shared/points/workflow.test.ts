import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { accessOf } from "../../../functions/workflow/stages.js";
import { range, sum } from "../../../shared/base/arrays.js";
import { openClusters } from "../../../shared/points/kmeans/model.js";
import { chooseBlocks } from "../../../shared/points/sizing.js";
import { listRuns } from "../../../shared/runs/status.js";
import { runKeys } from "../../../shared/store/keys.js";
import { openStore } from "../../../shared/store/open.js";
import { query, tableOf } from "../../support/duckdb.js";
import { scratch } from "../../support/files.js";
import { asCsv, plantedRatings } from "../../support/ratings.js";
import { trainInto } from "../../support/workflow.js";
import { aroundLine, asRows, blobs, clusterOf, collect, fileOf, regressionOf, warningsOf } from "./support.js";

const JOBS = [
  ["cluster", (options, meddling) => clusterOf(blobs({ apart: 1 }), { k: 4, iterations: 3, ...options }, meddling)],
  ["regress", (options, meddling) => regressionOf(aroundLine(), options, meddling)],
];
const modelOf = ({ centers, cost, weights, mse }) => ({ centers, cost, weights, mse });
const trainIn = (store) =>
  trainInto(store, fileOf(asCsv(plantedRatings())), { model: "explicit", iterations: 2, split: "none" });

describe.each(JOBS)("%s", (_, run) => {
  it.each([1, 3])("gives the same model in %i blocks when every task fails once and runs twice", async (blocks) => {
    const tried = new Set();
    const around = async (stage, event, call) => {
      const name = JSON.stringify([stage, event.step, event.task]);
      await call();
      if (tried.has(name)) return call();
      tried.add(name);
      throw new Error("the answer was lost");
    };
    expect(modelOf(await run({ blocks }, { around }))).toEqual(modelOf(await run({})));
    expect(tried.size).toBeGreaterThan(5);
  });

  it("takes all passes of a small job in one task, unless its time runs out", async () => {
    const fits = ({ bill }) => bill.stages.find(({ stage }) => stage === "UpdateFit").invocations;
    const [quick, hurried] = [await run({}), await run({}, { sliceSeconds: 0 })];
    expect(quick.bill.invocations).toBeLessThanOrEqual(5);
    expect([fits(quick), fits(hurried) > 1]).toEqual([1, true]);
    expect(modelOf(hurried)).toEqual(modelOf(quick));
  });
});

it("touches only the keys that each stage declares", async () => {
  const store = scratch();
  await trainIn(store);
  const strays = [];
  const seen = new Set();
  const around = (stage, event, call) =>
    call(async (location) => {
      const opened = await openStore(location);
      const access = accessOf(stage, runKeys("*"));
      seen.add(stage);
      if (opened.location !== store) return access.input ? opened : strays.push(`${stage} input`);
      const checked =
        (method, kind) =>
        (key, ...rest) => {
          const allows = (prefix) => new RegExp(`^${prefix.replaceAll("*", "[^/]+")}`).test(key);
          if (!Array.isArray(key) && !access[kind].some(allows)) strays.push(`${stage} ${method} ${key}`);
          return opened[method](key, ...rest);
        };
      const kinds = Object.entries({ get: "reads", put: "writes", list: "deletes", delete: "deletes" });
      return { location: store, ...Object.fromEntries(kinds.map(([method, kind]) => [method, checked(method, kind)])) };
    });
  await clusterOf("factors:users", { k: 3, store, blocks: 2 }, { around });
  await regressionOf([...aroundLine(), ["bad", 1, 2, 3]], { store, maxBadRows: 1 }, { around });
  expect(strays).toEqual([]);
  expect(seen.size).toBe(8);
});

it("leaves a published recommender as it was, however many runs are pruned", async () => {
  const store = scratch();
  const { runId } = await trainIn(store);
  const snapshot = () =>
    readdirSync(store, { recursive: true })
      .filter((name) => (name.includes(runId) || name.endsWith("train.json")) && statSync(join(store, name)).isFile())
      .map((name) => [name, readFileSync(join(store, name), "base64")]);
  const before = snapshot();
  for (const [, run] of JOBS) for (const seed of range(4)) await run({ store, seed, keep: 2 });
  expect(before.length).toBeGreaterThan(5);
  expect(snapshot()).toEqual(before);
  const jobs = (await listRuns(await openStore(store))).map(({ job }) => job);
  expect(jobs).toEqual(["regress", "regress", "cluster", "cluster", "train"]);
  expect(readdirSync(join(store, "live")).sort()).toEqual(["cluster.json", "regress.json", "train.json"]);
});

it("keeps the live model when a run meets bad rows, and the rows when it may go on", async () => {
  const store = scratch();
  const { runId } = await clusterOf(blobs(), { k: 2, store });
  const file = fileOf("1 2\n3 x\n5 6\n");
  await expect(clusterOf(file, { k: 1, store })).rejects.toThrow(/points.txt line 2: [^]*--max-bad-rows/);
  expect((await openClusters(store)).summary.runId).toBe(runId);
  const { centers, data, location } = await clusterOf(file, { k: 1, store, maxBadRows: 1 });
  expect({ centers, data }).toEqual({ centers: [[3, 4]], data: { points: 2, rejected: 1 } });
  expect(readFileSync(`${location}rejects.csv`, "utf8")).toMatch(/\npoints.txt,2,.*,3 x\n/);
});

it.each([
  ["shop,x,y\na,1,2\nb,3,4\nTotal,4,6\n", 'The last point is named "Total"'],
  ["0,1,2\n5,6,7\n8,9,9\n", "pass --header yes"],
])("warns that a row of %j may be no point", async (content, warning) => {
  expect(warningsOf(await clusterOf(fileOf(content), { k: 1 }))).toContain(warning);
});

it("follows points across chunks, blocks and pieces", async () => {
  const store = scratch();
  const rows = range(140_000).map((i) => [`p${i}`, "a".repeat(110), (i % 3) * 100 + (i % 2), 7]);
  const file = fileOf(`id,note,x,y\n${asRows(rows, ",")}`);
  const summary = await clusterOf(file, { k: 3, blocks: 5, store });
  expect(summary.bill.stages.find(({ stage }) => stage === "ReadPoints").invocations).toBe(2);
  const right = "id = 'p' || (point - 1) AND cluster = (point - 1) % 3";
  const counted = await query(`SELECT count(DISTINCT point) n FROM ${tableOf(summary, "clusters")} WHERE ${right}`);
  expect(counted).toEqual([{ n: rows.length }]);
  const again = await collect((await openClusters(store)).assignFile(file));
  expect(sum(again.map(({ id, cluster }, i) => Number(id === `p${i}` && cluster === i % 3)))).toBe(rows.length);
});

it("takes more blocks for more work, and refuses a block that could not end in time", () => {
  expect([1e3, 1e6, 1e9].map((points) => chooseBlocks(points, 20, 800).length)).toEqual([1, 8, 256]);
  expect(() => chooseBlocks(1e9, 20, 800, 2)).toThrow("raise --blocks above 2");
});
