// The kernel's GFLOP/s on one thread, beside the measured peak of 128-bit SIMD. Run it with `node bench/kernel.js`.
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { buildKernel, compile } from "../scripts/build-kernel.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
// Shaped like the users' half of MovieLens 1M.
const USERS = 6_000;
const ITEMS = 3_700;
const RATINGS_EACH = 160;

async function loadKernel() {
  const outfile = join(ROOT, ".cache/bench-kernel.js");
  await buildKernel(join(ROOT, "dist/kernel-binary.js"));
  await build({
    stdin: {
      contents: 'export * from "./index.ts"; export * from "./instance.ts";',
      resolveDir: join(ROOT, "shared/kernel"),
    },
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
    packages: "external",
  });
  return import(pathToFileURL(outfile).href);
}

/** The best of five runs, by processor time. */
function gflopsOf(flops, work) {
  let best = Infinity;
  for (let run = 0; run < 5; run++) {
    const before = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(before);
    best = Math.min(best, user + system);
  }
  return flops / best / 1e3;
}

async function measurePeak(kernel, variant) {
  const binary = await compile(join(ROOT, "bench/assembly/peak.ts"), variant);
  const { spin } = new WebAssembly.Instance(kernel.compileRelaxed(binary)).exports;
  // Many short calls, because V8 swaps in optimised code only between calls.
  const [calls, rounds] = [200, 100_000];
  return gflopsOf(calls * rounds * 12 * 4 * 2, () => {
    for (let call = 0; call < calls; call++) spin(rounds, 0.5);
  });
}

/** Each piece of work, with the floating-point operations that its method needs, padding and overhang not counted. */
function workAt(kernel, rank) {
  let seed = rank;
  const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
  // Rows of one length, so that top-N cannot skip any candidate.
  const factors = (rows) => ({
    rows,
    width: rank,
    values: new Float32Array(rows * rank).map(() => (random() < 0.5 ? -1 : 1) / Math.sqrt(rank)),
  });
  const [users, items] = [factors(USERS), factors(ITEMS)];
  const entries = USERS * RATINGS_EACH;
  const gap = Math.floor(ITEMS / RATINGS_EACH);
  const weights = new Float32Array(entries).map(() => Math.ceil(5 * random()));
  const explicit = {
    offsets: new Uint32Array(USERS + 1).map((_, row) => row * RATINGS_EACH),
    columns: new Uint32Array(entries).map((_, entry) => ((entry % RATINGS_EACH) + random()) * gap),
    design: items,
    targets: weights,
    ridge: new Float32Array(USERS).fill(1),
  };
  const implicit = { ...explicit, weights, targets: weights.map((w) => w + 1), shared: kernel.gram(items) };
  return [
    [
      "Cholesky",
      entries * rank * (rank + 3) + USERS * (rank ** 3 / 3 + 2 * rank ** 2),
      () => kernel.solveRows(explicit, "cholesky"),
    ],
    // Two steps pass five times over a row's entries, once over S and twice over M⁻¹.
    ["conjugate gradient", 2 * rank * (5 * entries + 3 * USERS * rank), () => kernel.solveRows(implicit, "cg", users)],
    ["top ten", 2 * rank * USERS * ITEMS, () => kernel.topN(users, items, 10, { exclude: explicit })],
  ];
}

/** Rows of `{ name, gflops }`, the peak first. */
export async function measureKernel() {
  const kernel = await loadKernel();
  kernel.enableRelaxedSimd();
  const variant = kernel.useVariant("fused") ? "fused" : "plain";
  const rows = [{ name: `128-bit peak, ${variant} multiply-add`, gflops: await measurePeak(kernel, variant) }];
  for (const rank of [12, 32, 64, 128]) {
    for (const [name, flops, work] of workAt(kernel, rank)) {
      rows.push({ name: `${name}, rank ${rank}`, gflops: gflopsOf(flops, work) });
    }
  }
  return rows;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const { name, gflops } of await measureKernel()) {
    console.log(`${name.padEnd(36)}${gflops.toFixed(1).padStart(6)} GFLOP/s`);
  }
}
