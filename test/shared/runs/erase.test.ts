import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { clusterRequest } from "../../../shared/points/kmeans/options.js";
import { statsRequest, trainRequest } from "../../../shared/recommender/request.js";
import { eraseUser } from "../../../shared/runs/erase.js";
import { rollback } from "../../../shared/runs/rollback.js";
import { listRuns, markEnded } from "../../../shared/runs/status.js";
import { FolderStore } from "../../../shared/store/folder.js";
import { halfstep } from "../../support/command.js";
import { scratch } from "../../support/files.js";
import { asCsv, plantedRatings } from "../../support/ratings.js";
import { QUICK, workspace } from "../../support/runs.js";
import { prepareRun, runJob, trainInto } from "../../support/workflow.js";
import { bytes } from "../store/contract.js";

const USER = "ada.lovelace";
const everyone = plantedRatings({ users: 20, items: 12 }).map((row) =>
  row.user === "u3" ? { ...row, user: USER } : row,
);
const others = everyone.filter(({ user }) => user !== USER);

/** Nothing in a store is compressed, so a search of its bytes is a fair check. */
async function keysHolding(store) {
  const keys = (await store.list("")).map(({ key }) => key);
  const objects = await Promise.all(keys.map((key) => store.get(key)));
  return keys.filter((_, i) => Buffer.from(objects[i].bytes).includes(USER));
}

it("leaves no byte of the user, keeps the runs without them, and cannot be rolled back", async () => {
  const { store: location, input } = workspace(others);
  const store = new FolderStore(location);
  const trainOn = (text) => (
    writeFileSync(input, text),
    trainInto(location, input, { ...QUICK, maxBadRows: 1, blocks: 2 })
  );
  const withBadRow = `${asCsv(others)}${USER},i1,five,1700000000\n`;
  const clean = await trainOn(asCsv(others));
  const holding = await trainOn(asCsv(everyone));
  const rejecting = await trainOn(withBadRow);
  const live = await trainOn(withBadRow);
  const stopped = await prepareRun(location, trainRequest(input, QUICK));
  await markEnded(store, stopped, "stopped");
  const strays = ["uploads/1/ratings.csv", "runs/lost/work/a.bin", `runs/${clean.runId}/work/late.bin`];
  for (const key of [...strays, `runs/${stopped.runId}/work/a.bin`]) await store.put(key, bytes(USER));
  expect((await keysHolding(store)).join()).toContain(`${holding.runId}/model/`);

  const erasure = await eraseUser(store, USER);
  expect(erasure).toMatchObject({ removed: [rejecting.runId, holding.runId], removedUnfinished: [stopped.runId] });
  expect(erasure.removedFiles.sort()).toEqual([...strays, `runs/${live.runId}/rejects.csv`].sort());
  expect(await keysHolding(store)).toEqual([]);
  await expect(rollback(store, { runId: holding.runId })).rejects.toThrow(/there is no run/);
  expect((await rollback(store)).to).toBe(clean.runId);

  const { stdout } = await halfstep(["erase", USER, "--store", location]);
  expect(stdout).toMatch(/No finished run held user "ada.lovelace"[^]*If the user is in .*ratings.csv/);
});

it("removes nothing while the live run of any job holds the user, or a run is in progress", async () => {
  const { store: location, input } = workspace(everyone);
  const store = new FolderStore(location);
  const jobs = [trainRequest(input, QUICK), statsRequest(input, {}), clusterRequest("factors:users", { k: 2 })];
  for (const request of jobs) await runJob(location, request);
  writeFileSync(input, asCsv(others));
  for (const request of jobs) {
    const runs = await listRuns(store);
    await expect(eraseUser(store, USER)).rejects.toThrow(new RegExp(`live ${request.job} run.*nothing was erased`));
    expect(await listRuns(store)).toEqual(runs);
    await runJob(location, request);
  }
  const running = await prepareRun(location, jobs[0]);
  await expect(eraseUser(store, USER)).rejects.toThrow(/is in progress/);
  await markEnded(store, running, "stopped");
  expect((await eraseUser(store, USER)).removed).toHaveLength(3);
  expect([await keysHolding(store), readdirSync(join(location, "runs")).length]).toEqual([[], 3]);
});

it("finds a user who has no ratings, but is in the file of users", async () => {
  const input = scratch({ "ratings.dat": "1::10::5::900000000\n", "users.dat": "1::F::25::3::0\n2::M::35::4::0\n" });
  const store = new FolderStore(scratch());
  await runJob(store.location, statsRequest(input, {}));
  await expect(eraseUser(store, "2")).rejects.toThrow(/holds user "2"/);
  expect((await eraseUser(store, "10")).removed).toEqual([]);
});

it("finds an id that was stored as a float", async () => {
  const { store, input } = workspace("user,item,rating\n17850.0,a,4\n12.0,a,3\n");
  await runJob(store, statsRequest(input, {}));
  for (const id of ["17850", "17850.0"])
    await expect(eraseUser(new FolderStore(store), id)).rejects.toThrow(/holds user/);
});
