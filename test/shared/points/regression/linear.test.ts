import { join } from "node:path";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { range, sum } from "../../../../shared/base/arrays.js";
import { regressRequest } from "../../../../shared/points/regression/options.js";
import { aroundLine, fileOf, regressionOf, warningsOf } from "../support.js";
import { DATA } from "../../../support/files.js";

const rows = aroundLine();
const close = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));
const lineOf = ({ weights, intercept }) => [...weights, intercept];

/** By QR on the points themselves, with the ridge as extra rows. The weights, then the intercept. */
function leastSquares(points, { intercept = true, ridge = 0 } = {}) {
  const design = points.map(([, ...features]) => (intercept ? [...features, 1] : features));
  const penalty = Math.sqrt(ridge * points.length);
  const extra = range(points[0].length - 1).map((i) => design[0].map((_, j) => (i === j ? penalty : 0)));
  const labels = [...points.map(([label]) => label), ...extra.map(() => 0)];
  const solution = solve(new Matrix([...design, ...extra]), Matrix.columnVector(labels)).getColumn(0);
  return intercept ? solution : [...solution, 0];
}

const errorAt = ([label, ...features], line) => sum([...features, 1].map((x, i) => x * line[i])) - label;
const mseOf = (points, line) => sum(points.map((point) => errorAt(point, line) ** 2)) / points.length;

it.skipIf(!DATA).each([1, 4, 67])("gives the reference errors for lpsa.data in %i blocks", async (blocks) => {
  const file = join(DATA, "spark-examples/lpsa.data");
  expect((await regressionOf(file, { blocks })).mse).toBeCloseTo(0.4392, 5);
  expect((await regressionOf(file, { blocks, intercept: false })).mse).toBeCloseTo(6.20681, 5);
});

it.each([{}, { intercept: false }, { ridge: 0.5 }, { ridge: 0.5, intercept: false }])(
  "agrees with QR for %j",
  async (options) => {
    const shifted = rows.map((row) => row.map((value, i) => value + i));
    const summary = await regressionOf(shifted, options);
    const line = leastSquares(shifted, options);
    expect(lineOf(summary)).toEqual(close(line));
    expect(summary.mse).toBeCloseTo(mseOf(shifted, line), 9);
    expect(warningsOf(summary)).toBe("");
  },
);

it.each([{}, { solver: "sgd", batchFraction: 0.5, iterations: 6 }])(
  "gives the same bits in any number of blocks for %j",
  async (options) => {
    const [alone, ...others] = await Promise.all([1, 2, 7].map((blocks) => regressionOf(rows, { ...options, blocks })));
    for (const other of others) expect([lineOf(other), other.mse]).toEqual([lineOf(alone), alone.mse]);
  },
);

describe("awkward features", () => {
  it("lose no accuracy to large offsets or unlike units", async () => {
    const coarse = rows.map((row) => row.map((value) => Math.round(value * 64) / 64));
    const moved = coarse.map(([y, a, b, c]) => [y + 1e9, a + 1e12, b * 1e-9, c * 1e9]);
    const { weights, mse, r2 } = await regressionOf(moved, { blocks: 3 });
    const plain = await regressionOf(coarse);
    expect([weights[0], weights[1] * 1e-9, weights[2] * 1e9]).toEqual(close(plain.weights));
    expect([mse, r2]).toEqual(close([plain.mse, plain.r2], 4));
  });

  it("lose none without an intercept either", async () => {
    const moved = rows.map(([y, a, b, c]) => [y, a + 1e7, b + 1e7, c]);
    const line = leastSquares(moved, { intercept: false });
    expect(lineOf(await regressionOf(moved, { intercept: false }))).toEqual(close(line, 6));
  });

  it.each([true, false])("share a weight where they are copies (intercept: %s)", async (intercept) => {
    const summary = await regressionOf(
      rows.map((row) => [...row, row[1]]),
      { intercept },
    );
    const [a, b, c, offset] = leastSquares(rows, { intercept });
    expect(lineOf(summary)).toEqual(close([a / 2, b, c, a / 2, offset]));
    expect(warningsOf(summary)).toMatch(/^Collinear: feature 1, feature 4\./);
  });

  it("get no weight where they are constant, unless one can stand in for the intercept", async () => {
    const padded = rows.map((row) => [...row, 0.1]);
    const [a, b, c, offset] = leastSquares(rows);
    const summary = await regressionOf(padded, { blocks: 3 });
    expect(lineOf(summary)).toEqual(close([a, b, c, 0, offset]));
    expect(warningsOf(summary)).toContain("given no weight: feature 4");
    expect(lineOf(await regressionOf(padded, { intercept: false }))).toEqual(close([a, b, c, 10 * offset, 0]));
  });

  it("fit as well as can be where they are one-hot", async () => {
    const coded = rows.map(([y, a], i) => [y + (i % 3), a, ...range(3).map((level) => Number(i % 3 === level))]);
    const line = leastSquares(coded, { intercept: false });
    const without = await regressionOf(coded, { intercept: false });
    expect([lineOf(without), warningsOf(without)]).toEqual([close(line), ""]);
    expect((await regressionOf(coded)).mse).toBeCloseTo(mseOf(coded, line), 9);
  });

  it.each([1, 2, 3])("are fitted exactly by %i points, with a warning", async (count) => {
    const summary = await regressionOf(rows.slice(0, count));
    expect(summary.mse).toBeCloseTo(0, 12);
    expect(warningsOf(summary)).toMatch(/Too few points|same in every point/);
  });

  it("go to sgd where there are too many", async () => {
    await expect(regressionOf(fileOf("1 1001:1\n"))).rejects.toThrow("at most 1,000: use --solver sgd");
  });
});

describe("sgd", () => {
  // Zeros make the points too wide for the short cut through their moments.
  it.each([3, 300])("takes MLlib's steps with %i dimensions", async (dimensions) => {
    let line = [0, 0, 0, 0];
    for (const t of [1, 2, 3, 4]) {
      const slope = (i) => sum(rows.map((row) => errorAt(row, line) * (row[i + 1] ?? 1))) / rows.length;
      line = line.map((value, i) => value - (0.3 / Math.sqrt(t)) * (slope(i) + (i < 3 ? 0.1 * value : 0)));
    }
    const file = fileOf(rows.map(([y, a, b, c]) => `${y} 1:${a} 2:${b} 3:${c}\n`).join(""));
    const summary = await regressionOf(file, { solver: "sgd", iterations: 4, stepSize: 0.3, ridge: 0.1, dimensions });
    expect([...summary.weights.slice(0, 3), summary.intercept]).toEqual(close(line));
    expect(warningsOf(summary)).toContain("still moving after 4 iterations");
  });

  it.each([1, 0.5])("comes to the exact answer with a batch fraction of %d", async (batchFraction) => {
    const summary = await regressionOf(rows, { solver: "sgd", batchFraction });
    expect(lineOf(summary)).toEqual(close(leastSquares(rows), 1));
    expect(summary.converged).toBe(true);
  });

  it.each([{ stepSize: 30, iterations: 10 }, { stepSize: 1e9 }, { stepSize: 1e9, batchFraction: 0.9, blocks: 2 }])(
    "says that %j diverges, and names a step that does not",
    async (options) => {
      const { message } = await regressionOf(rows, { solver: "sgd", ...options }).catch((error) => error);
      const [, stepSize] = /diverges: .* Try --step-size ([\d.]+),/.exec(message);
      expect((await regressionOf(rows, { solver: "sgd", stepSize })).r2).toBeGreaterThan(0.9);
    },
  );

  it("keeps its options to itself", () => {
    expect(() => regressRequest("a", { stepSize: 1 })).toThrow("--step-size is for --solver sgd");
  });
});
