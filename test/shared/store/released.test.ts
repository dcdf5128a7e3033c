// What a release stored must open in every later one. The fixture is a store of format version 1, made from made-up
// ratings and points: two `train` runs, a `cluster` and a `regress`. Never remake it; add one for a new version.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect, it } from "vitest";
import { openClusters, openRecommender, openRegression } from "../../../cli/library.js";
import { overviewOfRuns } from "../../../shared/runs/overview.js";
import { rollback } from "../../../shared/runs/rollback.js";
import { FolderStore } from "../../../shared/store/folder.js";
import { scratch } from "../../support/files.js";
import { QUICK, workspace } from "../../support/runs.js";
import { trainInto } from "../../support/workflow.js";

function released() {
  const zip = readFileSync(new URL("../../fixtures/store-version-1.zip", import.meta.url));
  return scratch(unzipSync(zip, { filter: ({ name }) => !name.endsWith("/") }));
}

it("a version 1 store answers as it did", async () => {
  const store = released();
  const recommender = await openRecommender(store);
  expect((await recommender.recommend("u0")).items).toEqual([
    { item: "i0", title: "Année 0", score: -0.16671601, rating: 3.9046419 },
    { item: "i4", title: "Année 4", score: -0.16671601, rating: 3.9055111 },
  ]);
  expect((await recommender.similar("i0", { n: 1, genres: ["Even"] })).items).toMatchObject([{ item: "i4" }]);
  expect((await recommender.predict("u0", "i4")).rating).toBeCloseTo(3.9055111, 6);
  const { items: own } = await recommender.history("u0");
  expect((await recommender.recommendFor(own)).items[0].score).toBeCloseTo(-0.16671601, 4);
  expect((await recommender.audience("i0")).users.map(({ user }) => user).sort()).toEqual(["u0", "u4"]);
  expect((await openClusters({ store })).assign([10, 1])).toEqual({ cluster: 1, distance: 0 });
  expect((await openRegression({ store })).predict([1, 1])).toBeCloseTo(6, 8);
});

it("its runs can be listed, rolled back to and trained over", async () => {
  const store = new FolderStore(released());
  expect((await overviewOfRuns(store)).map(({ job }) => job)).toEqual(["regress", "cluster", "train", "train"]);
  const { to } = await rollback(store);
  expect((await (await openRecommender(store.location)).recommend("u0")).items[0].score).toBe(0.26946625);
  await trainInto(store.location, workspace().input, QUICK);
  expect((await rollback(store)).to).toBe(to);
});

it("a store of a later version is refused with the remedy", async () => {
  const store = released();
  writeFileSync(join(store, "live/train.json"), '{ "formatVersion": 2 }');
  await expect(openRecommender(store)).rejects.toThrow(/format version 2.*upgrade halfstep/);
});
