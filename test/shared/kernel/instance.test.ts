import { once } from "node:events";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { build } from "esbuild";
import { expect, it } from "vitest";
import { enableRelaxedSimd, gram, solveRows } from "../../../shared/kernel/index.js";
import { freshKernel, reserve } from "../../../shared/kernel/instance.js";
import { scratch } from "../../support/files.js";
import { randomFactors, randomOf, randomSystems } from "./cases.js";

it("lets worker threads use fused multiply-add once the main thread has enabled it", async () => {
  const outfile = join(scratch(), "worker.mjs");
  const contents = `
    import { parentPort } from "node:worker_threads";
    import { freshKernel } from "./shared/kernel/instance.ts";
    parentPort.postMessage(freshKernel().probe(4097, 4097, -16785408));`;
  await build({
    stdin: { contents, resolveDir: process.cwd() },
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
  });
  enableRelaxedSimd();
  // 4097² needs 25 bits, so the last one survives only if the product is not rounded.
  expect(await once(new Worker(outfile), "message")).toEqual([1]);
});

it("returns arrays that later calls leave alone, and is not swayed by what earlier calls left behind", () => {
  const systems = randomSystems(randomOf(1), 9, [3, 30], { weights: true, shared: true });
  const first = solveRows(systems, "cg");
  const copy = first.values.slice();
  gram(randomFactors(randomOf(2), 10, 400));
  const kernel = freshKernel();
  new Float32Array(kernel.memory.buffer, reserve(kernel, 4)).fill(NaN);
  expect(solveRows(systems, "cg").values).toEqual(copy);
  expect(first.values).toEqual(copy);
});

it("hands out addresses beyond 2 GiB, and names the remedy beyond 4 GiB", () => {
  const kernel = freshKernel();
  reserve(kernel, 2 ** 31);
  expect(reserve(kernel, 16)).toBeGreaterThanOrEqual(2 ** 31);
  expect(() => reserve(kernel, 2 ** 31)).toThrow("raise --blocks");
});
