import { execFileSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { expect, it } from "vitest";
import { enableRelaxedSimd } from "../../../shared/kernel/index.js";
import { scratch } from "../../support/files.js";
import { plantedRatings } from "../../support/ratings.js";
import { factorsOf, trainOn, workspace } from "../../support/runs.js";
import { trainInto } from "../../support/workflow.js";

/** Calls the handler, which is held back from the first piece of each job until a helper thread has taken one. */
const CALLER = `
  const { postMessage } = BroadcastChannel.prototype;
  let shared = false;
  BroadcastChannel.prototype.postMessage = function (job) {
    for (; Atomics.load(job.next, 0) === 0; Atomics.wait(job.next, 0, 0, 10)) postMessage.call(this, job);
    shared = true;
  };
  const { handler } = await import("./index.mjs");
  const output = await handler(JSON.parse(process.argv[2]));
  console.log(JSON.stringify({ output, shared }));`;

it.skipIf(availableParallelism() < 2)(
  "the bundle, alone in a folder, solves on two threads what one thread does",
  async () => {
    enableRelaxedSimd();
    const rows = plantedRatings({ users: 600, items: 60 });
    const options = { model: "implicit", rank: 64, iterations: 2, split: "none" };
    const folder = scratch({ "call.mjs": CALLER });
    copyFileSync("dist/lambda/index.mjs", join(folder, "index.mjs"));
    const { store, input } = workspace(rows);
    const shared = [];
    const around = async (stage, event, call) => {
      if (stage !== "SolveBothSides") return call();
      const env = { HALFSTEP_HANDLER: stage, HALFSTEP_STORE: store, AWS_LAMBDA_FUNCTION_MEMORY_SIZE: "3008" };
      const printed = execFileSync(process.execPath, ["call.mjs", JSON.stringify(event)], {
        cwd: folder,
        env,
        timeout: 60_000,
      });
      const reply = JSON.parse(String(printed).trim().split("\n").at(-1));
      shared.push(reply.shared);
      return reply.output;
    };
    const run = await trainInto(store, input, options, { around });
    expect(shared).toEqual([true]);
    expect(await factorsOf(run, "ranking", "user")).toEqual(
      await factorsOf(await trainOn(rows, options), "ranking", "user"),
    );
  },
);
