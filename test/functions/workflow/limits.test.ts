import { setImmediate } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { execute } from "../../../cli/runner/execute.js";
import { advance } from "../../../functions/workflow/advance.js";
import * as limits from "../../../functions/workflow/limits.js";
import { accessOf } from "../../../functions/workflow/stages.js";
import { statsRequest, trainRequest } from "../../../shared/recommender/request.js";
import { firstState } from "../../../shared/runs/status.js";
import { runKeys } from "../../../shared/store/keys.js";
import { openStore } from "../../../shared/store/open.js";
import { watchedStores } from "../../support/faults.js";
import { asCsv, plantedRatings } from "../../support/ratings.js";
import { QUICK, trainOn, workspace } from "../../support/runs.js";
import { runJob } from "../../support/workflow.js";

const most = (histories, field) => Math.max(...histories.map((history) => history[field]));
const pretending = (invoke) => ({ count: 40, invoke: (stage, event) => setImmediate(invoke(stage, event)) });

describe("Step Functions' limits", () => {
  it("hold for 8 candidates, 20 iterations and 64 blocks, by handing over", async () => {
    const grid = { model: "explicit", rank: "2,3", lambda: "0.1,10", iterations: "10,20" };
    const rows = plantedRatings({ users: 40, items: 12 });
    const [run, single] = [await trainOn(rows, { ...grid, blocks: 64 }), await trainOn(rows, grid)];
    expect(run.histories.reduce((sum, { events }) => sum + events, 0)).toBeGreaterThan(2 * limits.MAX_HISTORY_EVENTS);
    expect(most(run.histories, "events")).toBeLessThan(limits.MAX_HISTORY_EVENTS);
    expect(most(run.histories, "largestPayload")).toBeLessThan(limits.MAX_PAYLOAD_BYTES / 2);
    expect(run.candidates).toEqual(
      single.candidates.map((one) => ({ ...one, validation: { rmse: expect.closeTo(one.validation.rmse, 6) } })),
    );
  });

  it("hold for the most blocks, with both of auto's winners and a full load of messages in the state", async () => {
    const messages = Array(40).fill({ level: "warning", text: "語".repeat(501) });
    const around = async (stage, event, call) => ("step" in event ? { ...(await call()), messages } : call());
    const options = { blocks: 256, iterations: 1, split: "none", rank: 1, nonnegative: true, likedOnly: true };
    const run = await trainOn(plantedRatings({ users: 5, items: 5 }), options, { around });
    expect(most(run.histories, "largestPayload")).toBeLessThan(0.85 * limits.MAX_PAYLOAD_BYTES);
  });

  it("leave room for the largest Map with every retry used", () => {
    expect(limits.worstEvents(limits.MAX_TASKS)).toBeLessThan(limits.EVENT_BUDGET);
  });

  it("are enforced by the local runner: history", async () => {
    const tasks = Array(limits.MAX_TASKS).fill(0);
    const neverHandsOver = (stage, state) =>
      stage === "ScheduleTraining" ? { ...state, next: "SolveBothSides", tasks } : {};
    await expect(execute(firstState("a", "ScheduleTraining"), pretending(neverHandsOver))).rejects.toThrow(
      /more than the 25000 history events/,
    );
  });

  it("are enforced by the local runner: payload", async () => {
    const wordy = (stage, state) =>
      stage === "CleanUp" ? { ...advance(state, { next: "Done" }), doing: "é".repeat(140_000) } : {};
    await expect(execute(firstState("a", "CleanUp"), pretending(wordy))).rejects.toThrow(
      /CleanUp has a payload of \d+ bytes/,
    );
  });
});

it("each handler touches only what its stage declares", async () => {
  const { store, input } = workspace(`${asCsv(plantedRatings())}u1,i1,bad,1700000000\n`);
  const trespasses = new Set();
  const around = (stage, event, call) => {
    const access = accessOf(stage, runKeys("*"));
    const allowed = { get: access.reads, put: access.writes, delete: access.deletes, list: access.deletes };
    const check = (method, keys, { location }) => {
      for (const key of [keys].flat()) {
        const inStore =
          location === store &&
          allowed[method].some((prefix) => new RegExp(`^${prefix.replaceAll("*", ".*")}`).test(key));
        if (!inStore && !(location !== store && access.input && ["get", "list"].includes(method)))
          trespasses.add(`${stage} ${method} ${key}`);
      }
    };
    return call(watchedStores(check));
  };
  const lenient = { maxBadRows: 1, keep: 0 };
  await runJob(store, trainRequest(input, { ...lenient, rank: 2 }), { around });
  await runJob(store, trainRequest(input, { ...lenient, ...QUICK, blocks: 3, split: "time" }), { around });
  await runJob(store, trainRequest(input, { ...lenient, ...QUICK, force: true }), { around });
  await runJob(store, statsRequest(input, { maxBadRows: 1 }), { around });
  expect([...trespasses]).toEqual([]);
});

it("the bill counts the requests and invocations that were made", async () => {
  const made = { invocations: 0, reads: 0, writes: 0 };
  const around = (stage, event, call) => {
    if (["Publish", "CleanUp"].includes(stage)) return call(openStore);
    made.invocations++;
    return call(watchedStores((method) => (method === "get" ? made.reads++ : method !== "delete" && made.writes++)));
  };
  const { bill } = await trainOn(undefined, { ...QUICK, blocks: 3, memory: 2048 }, { around });
  expect(bill).toMatchObject({ estimate: true, ...made });
  expect(bill.gbSeconds).toBeCloseTo(2 * bill.taskSeconds, 8);
  const cost =
    bill.gbSeconds * 0.0000133334 +
    made.invocations * 2e-7 +
    bill.transitions * 25e-6 +
    made.writes * 5e-6 +
    made.reads * 4e-7;
  expect(bill.estimatedUsd).toBeCloseTo(cost, 10);
  expect(bill.transitions).toBeGreaterThan(made.invocations);
});
