import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { trainRequest } from "../../../shared/recommender/request.js";
import { publish } from "../../../shared/runs/gate.js";
import { readPointer } from "../../../shared/runs/pointer.js";
import { prune } from "../../../shared/runs/prune.js";
import { rollback } from "../../../shared/runs/rollback.js";
import { listRuns } from "../../../shared/runs/status.js";
import { FolderStore } from "../../../shared/store/folder.js";
import { halfstep } from "../../support/command.js";
import { asCsv, plantedRatings } from "../../support/ratings.js";
import { QUICK, recommend, workspace } from "../../support/runs.js";
import { prepareRun, trainInto } from "../../support/workflow.js";

const rows = plantedRatings();
const GOOD = { ...QUICK, iterations: 5 };
const live = async (store) => (await readPointer(new FolderStore(store), "train")).live.runId;

describe("the gate", () => {
  it.each([
    ["a truncated file", rows.slice(0, rows.length / 2), GOOD, GOOD, /the number of ratings fell from [\d,]+ to/],
    ["collapsed predictions", rows, GOOD, { ...GOOD, lambda: 10 }, /RMSE .* fell from/],
    [
      "collapsed lists",
      rows,
      { model: "ranking", rank: 3 },
      { model: "ranking", rank: 3, lambda: 100 },
      /NDCG .* fell from/,
    ],
  ])("keeps but does not publish %s, unless forced", async (_, later, good, bad, reason) => {
    const { store, input } = workspace(rows);
    const first = await trainInto(store, input, good);
    writeFileSync(input, asCsv(later));
    const refused = await trainInto(store, input, bad);
    expect(refused).toMatchObject({
      published: false,
      withheld: { because: "worse", reason: expect.stringMatching(reason) },
    });
    expect(await live(store)).toBe(first.runId);
    expect(readdirSync(refused.location)).toContain("model");

    const forced = await trainInto(store, input, { ...bad, force: true });
    expect(await live(store)).toBe(forced.runId);
  });

  it("does not hold another file to the live run's standard", async () => {
    const { store, input } = workspace(rows);
    await trainInto(store, input, GOOD);
    expect((await trainInto(store, workspace(rows.slice(0, 50)).input, GOOD)).published).toBe(true);
  });
});

describe("of two overlapping runs", () => {
  /** Starts a run, and lets it go as far as Publish. `finish` lets it through. */
  async function heldBeforePublish(store, input) {
    const gates = {};
    const [arrived, released] = ["arrive", "release"].map((name) => new Promise((resolve) => (gates[name] = resolve)));
    const around = (stage, event, call) =>
      stage === "Publish" ? (gates.arrive(), released.then(() => call())) : call();
    const run = trainInto(store, input, QUICK, { around });
    await arrived;
    return () => (gates.release(), run);
  }

  it.each(["older first", "newer first", "at once"])("the newer input wins when they finish %s", async (order) => {
    const { store, input } = workspace(rows.slice(1));
    const finishOlder = await heldBeforePublish(store, input);
    writeFileSync(input, asCsv(rows));
    const finishNewer = await heldBeforePublish(store, input);
    if (order === "older first") await finishOlder();
    if (order === "newer first") await finishNewer();
    const [older, newer] = await Promise.all([finishOlder(), finishNewer()]);
    expect(await live(store)).toBe(newer.runId);
    if (order === "newer first") expect(older.withheld).toMatchObject({ because: "superseded" });
  });

  it("the newest of many that publish in the same instant wins", async () => {
    const store = new FolderStore(workspace().store);
    const release = (pinnedAt) => ({
      runId: `run${pinnedAt}`,
      input: "in",
      source: { pinnedAt, modified: 0 },
      measures: [],
    });
    await Promise.all([3, 8, 1, 6, 2, 7, 5, 4].map((pinnedAt) => publish(store, "train", release(pinnedAt), false)));
    expect(await live(store.location)).toBe("run8");
  });
});

async function trainSeveral(count, options) {
  const { store, input } = workspace(rows);
  const ids = [];
  for (let seed = 0; seed < count; seed++)
    ids.push((await trainInto(store, input, { ...QUICK, seed, force: true, ...options })).runId);
  return { store, input, ids };
}

describe("rollback", () => {
  it("steps back one run at a time, forward by name, and says when there is nowhere to go", async () => {
    const { store, ids } = await trainSeveral(3);
    const newest = await recommend(store, "u1");
    expect((await halfstep(["rollback", "--store", store, "--json"])).json).toEqual({
      job: "train",
      from: ids[2],
      to: ids[1],
    });
    expect((await recommend(store, "u1")).items).not.toEqual(newest.items);
    expect((await rollback(new FolderStore(store))).to).toBe(ids[0]);
    await expect(rollback(new FolderStore(store))).rejects.toThrow(/none to go back to/);
    await rollback(new FolderStore(store), { runId: ids[2] });
    expect(await recommend(store, "u1")).toEqual(newest);

    const listed = (await halfstep(["runs", "--store", store, "--json"])).json;
    expect(listed.map(({ runId, live: isLive }) => [runId, isLive])).toEqual([
      [ids[2], true],
      [ids[1], false],
      [ids[0], false],
    ]);
  });

  it("refuses a run that is unknown or unfinished", async () => {
    const { store, input } = await trainSeveral(1);
    const { runId } = await prepareRun(store, trainRequest(input, QUICK));
    await expect(rollback(new FolderStore(store), { runId })).rejects.toThrow(/unfinished/);
    await expect(rollback(new FolderStore(store), { runId: "../x" })).rejects.toThrow(/there is no run/);
  });
});

describe("pruning", () => {
  const remaining = async (store) => (await listRuns(new FolderStore(store))).map(({ runId }) => runId).sort();

  it("follows each run", async () => {
    const { store, ids } = await trainSeveral(5, { keep: 3 });
    expect(await remaining(store)).toEqual(ids.slice(2).sort());
    expect(readdirSync(join(store, "runs")).sort()).toEqual(ids.slice(2).sort());
  });

  it("spares the live run, the one before it, and one in progress", async () => {
    const { store, input, ids } = await trainSeveral(4);
    await rollback(new FolderStore(store));
    await rollback(new FolderStore(store));
    const { runId: inProgress } = await prepareRun(store, trainRequest(input, QUICK));
    expect((await halfstep(["prune", "--keep", 0, "--store", store, "--json"])).json.removed).toEqual([ids[3], ids[2]]);
    expect(await remaining(store)).toEqual([ids[0], ids[1], inProgress].sort());
    expect(await prune(new FolderStore(store), "train", 0)).toEqual([]);
  });
});
