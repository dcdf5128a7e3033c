import { afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { addRowsToSums, enableThreads, gram, solveRows, topN } from "../../../shared/kernel/index.js";
import { keepingCopies } from "../../../shared/kernel/shared-memory.js";
import { sumsLength } from "../../../shared/kernel/systems.js";
import { runPieces, takingCore } from "../../../shared/kernel/threads.js";
import { describeVariants, randomFactors, randomOf, randomSystems } from "./cases.js";

// The set-up has loaded the kernel already, without the mock below.
vi.hoisted(() => vi.resetModules());

// A helper that takes piece number 1,000 ends on the spot, without an error, as one that runs out of memory would.
vi.mock("#kernel-binary", async (original) => {
  const binary = await original();
  const dying = `const add = Atomics.add;
    Atomics.add = (...args) => { const old = add(...args); return old === 1000 ? process.exit(9) : old; };`;
  return { ...binary, threadSource: dying + binary.threadSource };
});

const CORES = 3;
const random = randomOf(1);
const counts = Array.from({ length: 900 }, () => Math.floor(300 * random() ** 2));
const systems = randomSystems(random, 41, counts, { weights: true, targets: true, shared: true });
// Rows without a ridge or S may be singular, and are then solved again in float64.
const singular = { ...systems, shared: undefined, ridge: systems.ridge.map((ridge, row) => (row % 90 ? ridge : 0)) };
const start = randomFactors(random, counts.length, 41);
const many = randomFactors(random, 8000, 41);

const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
const allCoresTaken = (task, cores = CORES) =>
  takingCore(async () => (cores > 1 ? allCoresTaken(task, cores - 1) : task()));

/** Holds this thread back until helpers have taken so many pieces. One that is still starting misses a post, so it repeats. */
function helpersFirst(pieces = 1) {
  const { postMessage } = BroadcastChannel.prototype;
  return vi.spyOn(BroadcastChannel.prototype, "postMessage").mockImplementation(function (job) {
    for (; Atomics.load(job.next, 0) < pieces; pause()) postMessage.call(this, job);
  });
}

beforeAll(() => enableThreads(CORES));
afterEach(() => vi.restoreAllMocks());

describeVariants("with helper threads", () => {
  it.each([
    ["Cholesky", () => solveRows(singular, "cholesky").values],
    ["conjugate gradient", () => solveRows(systems, "cg", start).values],
    ["non-negative solving", () => keepingCopies([systems], () => solveRows(systems, "nonnegative", start).values)],
    ["YᵀY", () => gram(many)],
    ["the top lists' items", () => topN(start, many, 7, { exclude: systems }).indexes],
    [
      "sums",
      () => {
        const sums = new Float32Array(counts.length * sumsLength(41)).fill(1);
        addRowsToSums(sums, systems);
        return sums;
      },
    ],
  ])("%s gives the same bits as one thread", async (_, compute) => {
    const alone = await allCoresTaken(compute);
    const posting = helpersFirst();
    expect(Buffer.from(compute().buffer).equals(Buffer.from(alone.buffer))).toBe(true);
    expect(posting).toHaveBeenCalled();
  });
});

it("shares nothing out while every core has a task", async () => {
  await allCoresTaken(() => {
    const posting = helpersFirst();
    solveRows(systems, "cg", start);
    expect(posting).not.toHaveBeenCalled();
  });
});

describe("a task fails, and the next one has helpers again, when a helper", () => {
  const size = { multiplyAdds: 1e9, bytesEach: 0 };

  async function expectRecovery() {
    vi.restoreAllMocks();
    const alone = await allCoresTaken(() => gram(many));
    helpersFirst();
    expect(gram(many)).toEqual(alone);
  }

  it("throws", async () => {
    // There is no room for the solutions.
    const outputs = { solutions: new Float32Array(), failed: new Uint8Array() };
    const inputs = { systems, bounds: Uint32Array.of(0, 1, 2), solver: "cg", warm: false };
    helpersFirst();
    expect(() => runPieces({ name: "solving", prepare: () => pause }, inputs, outputs, { ...size, pieces: 2 })).toThrow(
      /A thread of the task died: offset is out of bounds/,
    );
    await expectRecovery();
  });

  it("is killed", async () => {
    const pieces = 1001;
    helpersFirst(pieces);
    const inputs = { factors: randomFactors(random, 1, 1), pieces };
    const outputs = { triangles: new Float64Array(pieces) };
    expect(() =>
      runPieces({ name: "multiplying", prepare: () => pause }, inputs, outputs, { ...size, pieces }),
    ).toThrow("A thread of the task died: it was stopped");
    await expectRecovery();
  });
});
