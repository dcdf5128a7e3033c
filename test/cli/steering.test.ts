// status, stop and resume on local runs. test/cloud has them on a deployed stack.
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { trainRequest } from "../../shared/recommender/request.js";
import { listRuns, readStatus, resumeRun } from "../../shared/runs/status.js";
import { runKeys } from "../../shared/store/keys.js";
import { putJson } from "../../shared/store/objects.js";
import { openStore } from "../../shared/store/open.js";
import { halfstep } from "../support/command.js";
import { scratch } from "../support/files.js";
import { asCsv, plantedRatings } from "../support/ratings.js";
import { finishRun, prepareRun, trainInto } from "../support/workflow.js";

const input = join(scratch({ "ratings.csv": asCsv(plantedRatings()) }), "ratings.csv");
const SMALL = { model: "explicit", rank: 2, iterations: 2 };

describe("a local run", () => {
  it("is stopped from another terminal", async () => {
    const store = scratch();
    const long = ["--model", "explicit", "--iterations", 1000, "--blocks", 32];
    const training = halfstep(["train", input, ...long, "--store", store]);
    await vi.waitFor(
      async () => expect((await listRuns(await openStore(store)))[0].checkpoint.step).toBeGreaterThan(0),
      60_000,
    );
    const { runId, status } = (await halfstep(["stop", "--store", store, "--json"])).json;
    expect(status).toBe("stopped");
    expect(await training).toMatchObject({ code: 1, stderr: expect.stringContaining(`run ${runId} was stopped`) });
  });

  it("shows why it failed, and resumes without an id though a later run has finished", async () => {
    const store = scratch();
    const state = await prepareRun(store, trainRequest(input, SMALL));
    const around = (stage, event, call) =>
      stage === "SolveBothSides" ? Promise.reject(new Error("disk on fire")) : call();
    await expect(finishRun(store, state, { around })).rejects.toThrow("disk on fire");
    expect((await halfstep(["status", "--store", store])).stdout).toMatch(
      /failed in SolveBothSides: .*disk on fire\n.*resume/,
    );

    const clean = await trainInto(store, input, SMALL);
    const resumed = (await halfstep(["resume", "--store", store, "--json"])).json;
    expect(resumed).toMatchObject({ runId: state.runId, test: { rmse: expect.closeTo(clean.test.rmse, 4) } });
    expect(await halfstep(["resume", state.runId, "--store", store])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("has finished"),
    });
  });

  it("whose process has died can still be marked as stopped", async () => {
    const store = scratch();
    const { runId } = await prepareRun(store, trainRequest(input, SMALL));
    expect((await halfstep(["stop", runId, "--store", store, "--json"])).json).toEqual({ runId, status: "stopped" });
  });
});

it.each([
  [["status"], "there is no run in"],
  [["train", input, "--detach"], "add --cloud"],
  [["train", input, "--cloud"], "keeps its runs in S3"],
])("%j on an empty folder is bad usage", async (args, message) => {
  expect(await halfstep([...args, "--store", scratch()])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

describe("a run that an earlier release left unfinished", () => {
  async function leftBehind(status) {
    const store = await openStore(scratch());
    const { runId } = await prepareRun(store.location, trainRequest(input, SMALL));
    const run = await readStatus(store, runId);
    const checkpoint = { ...run.checkpoint, workflowVersion: undefined, next: "Select" };
    await putJson(store, runKeys(runId).status, { ...run, status, checkpoint });
    return { store, checkpoint };
  }
  const failed = { status: "failed", error: { Cause: expect.stringMatching(/another release.*start it again/) } };

  it.each(["stopped", "running"])("as %s is not resumed, and says to train again", async (status) => {
    const { store, checkpoint } = await leftBehind(status);
    expect((await halfstep(["status", "--store", store.location])).stdout).toContain("cannot be resumed: train again");
    await expect(resumeRun(store, checkpoint.runId)).rejects.toThrow(/another release.*start it again/);
    expect(await readStatus(store, checkpoint.runId)).toMatchObject(status === "running" ? failed : { status });
  });

  it.each(["Select", "Publish"])("fails with that reason when its execution comes to %s", async (next) => {
    const { store, checkpoint } = await leftBehind("running");
    await expect(finishRun(store.location, { ...checkpoint, next })).rejects.toThrow(/another release/);
    expect(await readStatus(store, checkpoint.runId)).toMatchObject(failed);
  });
});
