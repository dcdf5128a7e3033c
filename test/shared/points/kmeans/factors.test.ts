import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { range } from "../../../../shared/base/arrays.js";
import { openClusters } from "../../../../shared/points/kmeans/model.js";
import { clusterOf, collect } from "../support.js";
import { scratch } from "../../../support/files.js";
import { asCsv, plantedRatings } from "../../../support/ratings.js";
import { trainInto } from "../../../support/workflow.js";

const store = scratch();
const tasteOf = (id) => Number(id.slice(1)) % 3;

beforeAll(async () => {
  const titles = range(60).map((item) => `i${item},Film ${item}\n`);
  const folder = scratch({ "ratings.csv": asCsv(plantedRatings()), "titles.csv": `item,title\n${titles.join("")}` });
  const options = { model: "biased", rank: 4, split: "none", blocks: 3, items: join(folder, "titles.csv") };
  await trainInto(store, join(folder, "ratings.csv"), options);
});

it.each([
  ["users", 120],
  ["items", 60],
])("groups the %s by their planted tastes, and names titles of that taste", async (side, count) => {
  const { typical, features } = await clusterOf(`factors:${side}`, { k: 3, store, blocks: 2 });
  const members = await collect((await openClusters(store)).members());
  expect([members.length, features.dimensions, typical.length]).toEqual([count, 4, 3]);
  for (const [at, items] of typical.entries()) {
    const tastes = new Set(members.filter(({ cluster }) => cluster === at).map(({ id }) => tasteOf(id)));
    expect(items.map(({ item }) => tasteOf(item))).toEqual(new Array(5).fill([...tastes][0]));
    expect(tastes.size).toBe(1);
    expect(items[0].title).toBe(`Film ${items[0].item.slice(1)}`);
  }
});

it("assigns a new vector by its direction", async () => {
  const { centers } = await clusterOf("factors:items", { k: 3, store });
  const { cluster, distance } = (await openClusters(store)).assign(centers[2].map((value) => 50 * value));
  expect(cluster).toBe(2);
  expect(distance).toBeCloseTo(1 - Math.hypot(...centers[2]), 9);
});

it("asks for a recommender where there is none", async () => {
  await expect(clusterOf("factors:users", { k: 2 })).rejects.toThrow("run `halfstep train` first");
});
