// Deploys the app with the real `cdk`, and uses it as a team would. The tests follow on from each other.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { SFNClient, StopExecutionCommand } from "@aws-sdk/client-sfn";
import { zipSync } from "fflate";
import { beforeAll, describe, expect, it } from "vitest";
import { EVENT_BUDGET } from "../../functions/workflow/limits.js";
import { listRuns, readStatus } from "../../shared/runs/status.js";
import { runKeys } from "../../shared/store/keys.js";
import { putJson } from "../../shared/store/objects.js";
import { openStore } from "../../shared/store/open.js";
import { bytes } from "../shared/store/contract.js";
import { halfstep } from "../support/command.js";
import { query } from "../support/duckdb.js";
import { scratch } from "../support/files.js";
import { asCsv, plantedRatings } from "../support/ratings.js";
import { eventually, upload } from "./support/aws.js";
import { newBucket, sendEvents, unique } from "./support/bucket.js";
import { askUrl, bootstrap, deploy, countedBy, executionsOf, fireRule, heldExecution } from "./support/stack.js";

const SETTLE_SECONDS = 2;
const TRAINING = { model: "ranking", rank: 4, lambda: 0.01, alpha: 0.3, iterations: 2, blocks: 3 };
const FLAGS = Object.entries(TRAINING).flatMap(([name, value]) => [`--${name}`, value]);

const ratings = plantedRatings();
const PARTS = {
  "day=1/part 0.csv": asCsv(ratings.filter((_, n) => n % 3 === 0)),
  "day=1/part+1.csv": asCsv(ratings.filter((_, n) => n % 3 === 1)),
  "day=2/part-2 été.csv": asCsv(ratings.filter((_, n) => n % 3 === 2)),
  "day=2/_SUCCESS": "",
};
const TITLES = { "items.csv": `item,title\n${Array.from({ length: 60 }, (_, i) => `i${i},Film ${i}\n`).join("")}` };

const [stack, nightly] = [unique("Uploads"), unique("Nightly")];
let outputs, store, nightlyStore;

const onStore = (args, { location } = store) => halfstep([...args, "--store", location, "--json"]);
const listsIn = async (location) => (await halfstep(["export", "recommendations", "--store", location])).stdout;

async function localLists(input, flags = []) {
  const local = scratch();
  expect((await halfstep(["train", input, ...flags, "--store", local])).code).toBe(0);
  return listsIn(local);
}

/** Makes a change, and gives the one run that it starts, once that has ended. */
async function runStartedBy(change) {
  const before = (await executionsOf(stack)).length;
  await change();
  await eventually(async () => expect((await executionsOf(stack)).length).toBeGreaterThan(before));
  await eventually(async () => expect(await executionsOf(stack)).not.toContainEqual(like({ status: "RUNNING" })));
  expect(await executionsOf(stack)).toHaveLength(before + 1);
  const [run] = await listRuns(store);
  return { ...run, execution: (await executionsOf(stack)).find(({ name }) => name === run.runId) };
}
const like = (fields) => expect.objectContaining(fields);

beforeAll(async () => {
  const bucket = await newBucket();
  await upload(await openStore(`s3://${bucket}`), PARTS, "data lake/");
  await bootstrap();
  const scheduled = { stack: nightly, bucket, inputPrefix: "data lake", trainOnUpload: false, settleSeconds: 0 };
  const both = await Promise.all([
    deploy({
      stack,
      ...TRAINING,
      settleSeconds: SETTLE_SECONDS,
      memory: 2048,
      url: true,
      alarmEmail: "a@example.com",
      maxModelAgeHours: 1,
    }),
    deploy({ ...scheduled, ...TRAINING, blocks: 1, schedule: "rate(1 minute)" }),
  ]);
  outputs = both[0];
  [store, nightlyStore] = await Promise.all(both.map(({ Store }) => openStore(Store)));
});

describe("a new stack", () => {
  it("counts an error towards ModelTooOld, since no model is live", async () => {
    await fireRule(stack, "OnAgeCheck");
    await eventually(async () => expect(await countedBy(stack, "ModelTooOld")).toBeGreaterThan(0));
  });

  it("trains on a first upload that sent no event, to lists that equal a local run's", async () => {
    await sendEvents(store, false);
    let following;
    const { runId, execution } = await runStartedBy(async () => {
      await upload(store, PARTS);
      following = onStore(["status", "--follow"]);
      // Long enough for a command that does not wait to give up.
      await Promise.race([following, sleep(3000)]);
      await fireRule(stack, "OnInputCheck");
    });
    await sendEvents(store, true);
    expect(execution.status).toBe("SUCCEEDED");
    const summary = (await following).json;
    expect(summary).toMatchObject({ runId, published: true, data: { ratings: ratings.length } });
    expect(summary.bill).toMatchObject({ memoryMb: 2048 });
    expect(summary.bill.stages).toContainEqual(like({ stage: "Split", invocations: 3 }));
    expect(await store.list(runKeys(runId).work)).toEqual([]);

    const lists = await listsIn(store.location);
    expect(lists.trim().split("\n")).toHaveLength(120);
    expect(lists).toBe(await localLists(scratch(PARTS), FLAGS));
  });
});

describe("uploads", () => {
  it("start no run for the same content again, or for markers", async () => {
    await upload(store, { ...PARTS, "README.md": "ours" });
    await sleep(3000 * SETTLE_SECONDS);
    expect(await executionsOf(stack)).toHaveLength(1);
  });

  it("of titles after the ratings start a run, which status follows at once", async () => {
    let summary;
    const { runId } = await runStartedBy(async () => {
      await upload(store, TITLES);
      summary = (await onStore(["status", "--follow"])).json;
    });
    expect(summary).toMatchObject({ runId, published: true });
    const { items } = (await onStore(["recommend", "u1"])).json;
    expect(items.map(({ title }) => title)).toEqual(items.map(({ item }) => `Film ${item.slice(1)}`));
  });

  it("are answered at the function URL as on the command line", async () => {
    const body = (await onStore(["recommend", "u1", "-n", 5])).json;
    expect(await askUrl(outputs.Url, "/recommend", { user: "u1", n: "5" })).toEqual({ status: 200, body });
  });

  it("of a bad file fail the execution, and status gives the cause", async () => {
    const bad = { "day=3/part-3.csv": `${PARTS["day=1/part 0.csv"]}u1,i1,five,1700000000\n` };
    expect((await runStartedBy(() => upload(store, bad))).execution.status).toBe("FAILED");
    const { status, error, stack: name } = (await onStore(["status"])).json;
    expect([status, name, error.Cause]).toEqual(["failed", stack, expect.stringMatching(/part-3\.csv line \d+.*five/)]);
  });

  it("that are cut short fail the execution, and leave the live model alone", async () => {
    const lists = await listsIn(store.location);
    const truncated = {
      "day=1/part 0.csv": asCsv(ratings.slice(0, 2)),
      "day=1/part+1.csv": asCsv(ratings.slice(2, 4)),
    };
    const mended = { "day=3/part-3.csv": asCsv(ratings.slice(4, 6)) };
    expect((await runStartedBy(() => upload(store, { ...truncated, ...mended }))).execution.status).toBe("FAILED");
    expect((await onStore(["status"])).json).toMatchObject({ published: false, withheld: { because: "worse" } });
    expect(await listsIn(store.location)).toBe(lists);
  });

  it("that leave only headers fail an execution too", async () => {
    const files = await store.list("input/day=");
    const emptied = Object.fromEntries(files.map(({ key }) => [key, asCsv([])]));
    const { execution, error } = await runStartedBy(() => upload(store, emptied, ""));
    expect([execution.status, error.Cause]).toEqual(["FAILED", expect.stringContaining("no ratings")]);
  });
});

describe("the Lambdas", () => {
  it("train the default model, to lists that equal a local run's", async () => {
    const folder = scratch(PARTS);
    const [run, lists] = await Promise.all([onStore(["train", folder, "--cloud"]), localLists(folder)]);
    expect(run.json).toMatchObject({ published: true, options: { model: "auto" } });
    expect(await listsIn(store.location)).toBe(lists);
  });

  it("read gzip, zip, UTF-16, JSON Lines and Parquet as they read plain CSV", async () => {
    const [a, b, c, d, e] = [0, 1, 2, 3, 4].map((part) => ratings.filter((_, n) => n % 5 === part));
    const folder = scratch({
      "part-0.csv.gz": gzipSync(asCsv(a)),
      "part-1.zip": zipSync({ "part-1.csv": bytes(asCsv(b)) }),
      "part-2.csv": Buffer.from(`\ufeff${asCsv(c).replaceAll(",", ";").replaceAll("\n", "\r\n")}`, "utf16le"),
      "part-3.jsonl": d.map((row) => `${JSON.stringify(row)}\n`).join(""),
    });
    const plain = join(scratch({ "e.csv": asCsv(e) }), "e.csv");
    await query(`copy (from '${plain}') to '${join(folder, "part-4.parquet")}' (compression zstd)`);
    const { location } = (await onStore(["stats", folder, "--cloud"])).json;
    const local = (await halfstep(["stats", scratch(PARTS), "--store", scratch(), "--json"])).json;
    const table = async (run) =>
      Buffer.from((await (await openStore(run)).get("tables/ratings/part-00000.parquet")).bytes);
    expect((await table(location)).equals(await table(local.location))).toBe(true);
  });

  it("fit a regression", async () => {
    const homes = scratch({ "homes.csv": "rooms,area,label\n1,0,3\n0,1,4\n2,2,11\n3,1,10\n" });
    const { weights, intercept } = (await onStore(["regress", homes, "--blocks", 2, "--cloud"])).json;
    expect([intercept, ...weights]).toEqual([1, 2, 3].map((value) => expect.closeTo(value, 8)));
  });
});

describe("the command line", () => {
  it("copies a local input, detaches, stops the run, and resumes it across a handover", async () => {
    const folder = scratch({ ...PARTS, ...TITLES });
    const start = ["train", folder, "--items", join(folder, "items.csv"), ...FLAGS, "--cloud", "--detach"];
    const { name: runId } = await heldExecution(stack, async () => (await onStore(start)).json.runId);
    expect((await onStore(["stop"])).json).toEqual({ runId, status: "stopped" });
    expect(await executionsOf(stack)).toContainEqual(like({ name: runId, status: "ABORTED" }));

    // Make the history seem nearly full.
    const run = await readStatus(store, runId);
    await putJson(store, runKeys(runId).status, {
      ...run,
      checkpoint: { ...run.checkpoint, events: EVENT_BUDGET - 300 },
    });
    expect((await onStore(["resume", runId])).json).toMatchObject({ runId, published: true });
    const legs = (await executionsOf(stack)).filter(({ name }) => name.startsWith(`${runId}-`));
    expect(legs.map(({ name }) => name.slice(runId.length)).sort()).toEqual([
      expect.stringMatching(/^-\d+$/),
      expect.stringMatching(/^-r/),
    ]);
    expect(await listsIn(store.location)).toBe(await localLists(folder, FLAGS));
  });

  it("learns of a run that was stopped in the console", async () => {
    const start = ["train", scratch(PARTS), ...FLAGS, "--cloud", "--detach"];
    const { name: runId, executionArn } = await heldExecution(stack, async () => (await onStore(start)).json.runId);
    await new SFNClient().send(new StopExecutionCommand({ executionArn }));
    await eventually(async () => expect((await readStatus(store, runId)).status).toBe("stopped"));
  });

  it("runs another job on a stack that it finds by name", async () => {
    const { json } = await halfstep(["cluster", "factors:users", "--k", 3, "--stack", stack, "--json"]);
    expect(json).toMatchObject({ job: "cluster", centers: { length: 3 }, bill: { memoryMb: 2048 } });
  });

  it.each([
    [["--cloud"], /several stacks: choose with --stack/],
    [["--stack", "Nowhere"], /no halfstep stack named Nowhere/],
    [["--stack", stack, "--memory", 4096], /more than the 2048 MB/],
    [["--stack", stack], /missing\.csv does not exist/],
  ])("explains why it cannot start with %j", async (flags, message) => {
    expect(await halfstep(["train", "missing.csv", ...flags])).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

it("erase refuses while the live model holds the user, and otherwise clears the uploads", async () => {
  expect(await onStore(["erase", "u1"])).toMatchObject({ code: 2 });
  expect(await store.list("uploads/")).not.toEqual([]);
  expect((await onStore(["erase", "nobody"])).json).toMatchObject({ user: "nobody", removed: [] });
  expect(await store.list("uploads/")).toEqual([]);
});

describe("the schedule", () => {
  it("starts one run, on all that lies under an existing bucket's input prefix", async () => {
    await eventually(async () => expect(await listRuns(nightlyStore)).toMatchObject([{ status: "finished" }]));
    expect(nightlyStore.location).toMatch(/\/halfstep$/);
    expect((await onStore(["status", "--follow"], nightlyStore)).json.data.ratings).toBe(ratings.length);
    expect(await executionsOf(nightly)).toHaveLength(1);
  });
});
