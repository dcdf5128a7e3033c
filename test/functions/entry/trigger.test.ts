// The trigger over a folder, with a state machine that only takes note. test/cloud has it on a deployed stack.
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { awaitUpload, isUploadWaiting } from "../../../cli/cloud/follow.js";
import trigger, { TRIGGER_ACCESS } from "../../../functions/entry/trigger.js";
import { range } from "../../../shared/base/arrays.js";
import { listRuns, markEnded, readStatus, saveCheckpoint } from "../../../shared/runs/status.js";
import { runKeys } from "../../../shared/store/keys.js";
import { getJson } from "../../../shared/store/objects.js";
import { openStore } from "../../../shared/store/open.js";
import { StoreAccessError } from "../../../shared/store/store.js";
import { bytes } from "../../shared/store/contract.js";
import { watchedStores } from "../../support/faults.js";
import { scratch } from "../../support/files.js";
import { asCsv, plantedRatings } from "../../support/ratings.js";
import { finishRun } from "../../support/workflow.js";

const RATINGS = asCsv(plantedRatings({ users: 10 }));
const TITLES = "item,title\ni0,First\ni1,Second\n";

/** The store as the trigger's role sees it, so that every test here also checks what the stack grants. */
function withinAccess(store) {
  const only =
    (prefixes, method) =>
    async (key, ...rest) => {
      if (!prefixes.some((prefix) => key.match(`^${prefix.replace("*", ".*")}`))) throw new Error(`${key} is denied`);
      return store[method](key, ...rest);
    };
  const { reads, writes } = TRIGGER_ACCESS;
  return { location: store.location, get: only(reads, "get"), list: only(reads, "list"), put: only(writes, "put") };
}

async function deployed(files = { "ratings.csv": RATINGS }) {
  const [store, input] = await Promise.all([openStore(join(scratch(), "store")), openStore(scratch(files))]);
  const executions = new Map();
  const machine = {
    start: async ({ execution }) =>
      void (executions.has(execution) || executions.set(execution, { status: "running" })),
    describe: async (name) => executions.get(name),
  };
  const settings = {
    store: withinAccess(store),
    machine,
    open: openStore,
    input: input.location,
    options: {},
    settleSeconds: 0,
  };
  const send =
    (type) =>
    ({ id = randomUUID(), ...changes } = {}) =>
      trigger({ id, "detail-type": type }, { ...settings, ...changes });
  const put = (name, text = RATINGS) => input.put(name, bytes(text));
  return {
    store,
    input,
    machine,
    executions,
    put,
    upload: send("Object Created"),
    tick: send("Scheduled Event"),
    check: send("Input Check"),
    send,
  };
}

/** Opens stores so that `act` happens just after each listing of the whole input. */
const afterListings = (act) => {
  let listings = 0;
  return async (location) => {
    const store = await openStore(location);
    const list = async (prefix) => {
      const objects = await store.list(prefix);
      if (prefix === "") await act(++listings);
      return objects;
    };
    return Object.assign(Object.create(store), { list });
  };
};

describe("an upload", () => {
  it("starts one run on the whole prefix, with the stack's options", async () => {
    const { store, input, executions, upload } = await deployed();
    const { outcome, runId } = await upload({ options: { rank: "8,12" } });
    expect([outcome, [...executions.keys()]]).toEqual(["started", [runId]]);
    const request = await getJson(store, runKeys(runId).request);
    expect(request).toMatchObject({ job: "train", input: input.location, options: { rank: [8, 12] } });
  });

  it("starts one run however many events race or repeat", async () => {
    const { store, executions, upload, tick } = await deployed();
    const decisions = await Promise.all(range(9).map((n) => (n % 3 ? upload({ id: `event ${n % 2}` }) : tick())));
    await upload({ id: "event 0" });
    expect(decisions.filter(({ outcome }) => outcome === "started")).toHaveLength(1);
    expect([executions.size, (await listRuns(store)).length]).toEqual([1, 1]);
  });

  it("leaves the waiting to the first event, which sees the later files too", async () => {
    const { executions, put, upload } = await deployed();
    const later = [];
    const open = afterListings(async (n) => {
      if (n > 1) return;
      await put("part-2.csv");
      later.push(await upload({ settleSeconds: 1 }));
    });
    expect(await upload({ open, settleSeconds: 1 })).toMatchObject({ outcome: "started" });
    expect(later).toEqual([{ outcome: "left to another event" }]);
    expect([(await upload()).outcome, executions.size]).toEqual(["unchanged", 1]);
  });

  it("starts nothing while files keep coming, though the schedule does", async () => {
    const { put, upload, tick } = await deployed();
    const open = afterListings((n) => put(`part-${n}.csv`));
    expect(await upload({ open })).toEqual({ outcome: "left to another event" });
    expect(await tick({ open })).toMatchObject({ outcome: "started" });
  });

  it("is taken up again by the retry of an event whose handler died", async () => {
    const { upload } = await deployed();
    const open = afterListings(() => Promise.reject(new Error("killed")));
    await expect(upload({ id: "one", open, settleSeconds: 60 })).rejects.toThrow("killed");
    expect(await upload({ id: "one" })).toMatchObject({ outcome: "started" });
  });

  it("finishes starting a run that a failed invocation claimed", async () => {
    const { store, machine, executions, upload } = await deployed();
    const refusing = { ...machine, start: () => Promise.reject(new Error("throttled")) };
    await expect(upload({ machine: refusing })).rejects.toThrow("throttled");
    await upload();
    expect([...executions.keys()]).toEqual((await listRuns(store)).map(({ runId }) => runId));
    expect(executions.size).toBe(1);
  });

  it.each([[{}], [{ _SUCCESS: "", "README.md": "soon" }], [{ "items.csv": TITLES }]])(
    "of %j starts nothing until ratings come",
    async (files) => {
      const { put, upload } = await deployed(files);
      expect(await upload()).toEqual({ outcome: "no ratings" });
      await put("ratings.csv");
      expect(await upload()).toMatchObject({ outcome: "started" });
    },
  );

  it.each([
    ["unreadable ratings", { "ratings.csv.gz": Buffer.from([0x1f, 0x8b, 1, 2, 3, 4, 5]) }],
    ["an empty file", { "ratings.csv": "" }],
    ["a lone header", { "ratings.csv": "user,item,rating\n", "items.csv": TITLES }],
  ])("of %s starts a run, which will say what is wrong", async (_, files) => {
    const { upload } = await deployed(files);
    expect(await upload()).toMatchObject({ outcome: "started" });
  });
});

describe("the schedule", () => {
  it("retrains when data or options change, and not for a marker", async () => {
    const { input, put, tick } = await deployed();
    const outcomes = [];
    const after = async (change, options = {}) => outcomes.push((await change, await tick({ options })).outcome);
    await after();
    await after(put("_SUCCESS", ""));
    await after(put("items.csv", TITLES));
    await after(input.delete(["items.csv"]));
    await after(undefined, { rank: 8 });
    await after(undefined, { rank: "8", seed: 1 });
    expect(outcomes).toEqual(["started", "unchanged", "started", "started", "started", "unchanged"]);
  });

  const finish = async (store, runId) => {
    const run = await readStatus(store, runId);
    await saveCheckpoint(store, run, run.checkpoint, "finished");
  };
  const prune = (store, runId) => store.delete([runKeys(runId).status]);
  const failed = (Error) => ({ status: "failed", error: { Error, Cause: "" } });

  it.each([
    ["is still at work", () => undefined, { status: "running" }, "unchanged"],
    ["finished", finish, { status: "succeeded" }, "unchanged"],
    ["was refused", finish, failed("Refused"), "unchanged"],
    ["finished and was pruned", prune, { status: "succeeded" }, "unchanged"],
    ["was refused and pruned", prune, failed("Refused"), "unchanged"],
    ["failed", (store, runId) => markEnded(store, { runId }, "failed"), failed("Error"), "started"],
    ["failed and was pruned", prune, failed("Error"), "started"],
    ["failed without recording it", () => undefined, failed("States.Runtime"), "started"],
    ["was stopped in the console", () => undefined, { status: "stopped" }, "started"],
  ])("after a run that %s starts another only if that one gave no model", async (_, end, execution, outcome) => {
    const { store, executions, upload, tick } = await deployed();
    const { runId } = await upload();
    await end(store, runId);
    executions.set(runId, execution);
    expect(await upload()).toEqual({ outcome: "unchanged", runId });
    expect(await tick()).toMatchObject({ outcome });
  });
});

/** Carries out a run that the trigger has started. */
const carryOut = async (store, runId, meddling) =>
  finishRun(store.location, (await readStatus(store, runId)).checkpoint, meddling);

describe("an input that has lost its ratings", () => {
  it.each(["", "user,item,rating,timestamp\n"])("to %j gets a run that fails, and one each night", async (text) => {
    const { store, put, upload, tick } = await deployed();
    await upload();
    await sleep(20);
    await put("ratings.csv", text);
    const { runId } = await upload();
    await expect(carryOut(store, runId)).rejects.toThrow(/no ratings|no rows|empty/);
    expect(await upload()).toEqual({ outcome: "unchanged", runId });
    expect(await tick()).toMatchObject({ outcome: "started" });
  });

  it("to a deletion gets that run from the schedule, in case an export is still to come", async () => {
    const { input, upload, tick } = await deployed();
    await upload();
    await input.delete(["ratings.csv"]);
    expect([(await upload()).outcome, (await tick()).outcome]).toEqual(["no ratings", "started"]);
  });
});

it("a file that the store refuses fails the run, and the schedule tries again", async () => {
  const { store, upload, tick } = await deployed({ "a.csv": RATINGS, "b.csv": RATINGS });
  const open = watchedStores((method, key) => {
    if (method === "get" && key.endsWith("b.csv")) throw new StoreAccessError("b.csv is archived");
  });
  const { runId } = await upload({ open });
  await expect(carryOut(store, runId, { around: (stage, event, call) => call(open) })).rejects.toThrow("is archived");
  expect(await tick()).toMatchObject({ outcome: "started" });
});

describe("the check of the input", () => {
  it("starts the run of an upload whose event never came, and then returns at once", async () => {
    const { put, check } = await deployed({});
    expect(await check({ settleSeconds: 300 })).toEqual({ outcome: "nothing new" });
    await put("items.csv", TITLES);
    expect(await check()).toEqual({ outcome: "no ratings" });
    expect(await check({ settleSeconds: 300 })).toEqual({ outcome: "nothing new" });
    await put("ratings.csv");
    const { runId } = await check();
    expect(runId).toBeDefined();
    expect(await check({ settleSeconds: 300 })).toEqual({ outcome: "nothing new" });
  });

  it("is not stopped by damage to the trigger's own files", async () => {
    const { store, check } = await deployed();
    for (const name of ["watch", "claim", "seen"]) await store.put(`trigger/${name}.json`, bytes(""));
    expect(await check()).toMatchObject({ outcome: "started" });
  });
});

it.each(["Step Functions Execution Status Change", "Scheduled Event"])(
  "%s records a stop in the console",
  async (kind) => {
    const { store, executions, upload, send } = await deployed();
    const { runId } = await upload();
    executions.set(runId, { status: "stopped" });
    await send(kind)();
    expect((await readStatus(store, runId)).status).toBe("stopped");
  },
);

describe("someone who follows an upload", () => {
  const targetOf = ({ store, input }) => ({ store, deployment: { input: input.location, trainOnUpload: true } });

  it("waits for its run, before any event has come and whatever ran before", async () => {
    const stack = await deployed({});
    for (const name of ["first.csv", "second.csv"]) {
      await stack.put(name);
      const followed = awaitUpload(targetOf(stack)).then(async () => (await listRuns(stack.store))[0]?.runId);
      await sleep(50);
      const { runId } = await stack.check();
      expect(await followed).toBe(runId);
      expect(await isUploadWaiting(targetOf(stack))).toBe(false);
    }
  });

  it("is told if it starts no run for want of ratings", async () => {
    const stack = await deployed({ "items.csv": TITLES });
    await stack.upload();
    await expect(awaitUpload(targetOf(stack))).rejects.toThrow(/holds no ratings, so no run has started/);
  });
});

describe("under SSE-KMS, where each upload has a new ETag,", () => {
  /** Opens stores whose versions are those of the nth upload, and whose checksum is the text itself. */
  const encrypted = (upload) => async (location) => {
    const store = await openStore(location);
    const list = async (prefix) =>
      (await store.list(prefix)).map((object) => (prefix === "" ? { ...object, version: `upload ${upload}` } : object));
    const checksum = async (key) => Buffer.from((await store.get(key)).bytes).toString();
    const get = (key, options) => store.get(key, { range: options?.range });
    return Object.assign(Object.create(store), { list, checksum, get });
  };

  it("the same bytes start no run, and other bytes of the same length do", async () => {
    const { store, put, upload, tick } = await deployed();
    const { runId } = await upload({ open: encrypted(1) });
    await finishRun(store.location, (await readStatus(store, runId)).checkpoint);
    expect(await upload({ open: encrypted(2) })).toEqual({ outcome: "unchanged", runId });
    expect(await tick({ open: encrypted(2) })).toEqual({ outcome: "unchanged", runId });
    await put("ratings.csv", RATINGS.replace("u0", "u1"));
    expect(await upload({ open: encrypted(3) })).toMatchObject({ outcome: "started" });
  });

  it("the same bytes do start a run while one is reading the objects that they replace", async () => {
    const { upload } = await deployed();
    await upload({ open: encrypted(1) });
    expect(await upload({ open: encrypted(2) })).toMatchObject({ outcome: "started" });
  });
});
