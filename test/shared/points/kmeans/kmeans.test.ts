import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { range, sum } from "../../../../shared/base/arrays.js";
import { kMeans } from "../../../../shared/points/kmeans/kmeans.js";
import { Centres } from "../../../../shared/points/kmeans/nearest.js";
import { clusterRequest } from "../../../../shared/points/kmeans/options.js";
import { blobs, clusterOf, fileOf, warningsOf } from "../support.js";
import { query, tableOf } from "../../../support/duckdb.js";
import { DATA } from "../../../support/files.js";

const squared = (a, b) => sum(a.map((value, i) => (value - b[i]) ** 2));
const meanOf = (rows) => rows[0].map((_, i) => sum(rows.map((row) => row[i])) / rows.length);
const close = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

function nearestOf(point, centres) {
  const distances = centres.map((centre) => squared(point, centre));
  return distances.indexOf(Math.min(...distances));
}

it.skipIf(!DATA).each([1, 2, 5, 256])("gives Spark's answer for kmeans_data.txt in %i blocks", async (blocks) => {
  const { centers, cost } = await clusterOf(join(DATA, "spark-examples/kmeans_data.txt"), { k: 2, blocks });
  expect(centers).toEqual([close([0.1, 0.1, 0.1]), close([9.1, 9.1, 9.1])]);
  expect(cost).toBeCloseTo(0.12, 9);
});

it.each([1, 2, 3])("finds planted clusters with seed %i", async (seed) => {
  const rows = blobs({ k: 12, seed });
  const means = range(12).map((blob) => meanOf(rows.filter((_, i) => i % 12 === blob)));
  const { centers, cost, sizes, converged } = await clusterOf(rows, { k: 12, seed });
  expect(centers).toEqual(means.toSorted((a, b) => a[0] - b[0]).map((mean) => close(mean)));
  expect(cost).toBeCloseTo(sum(rows.map((row, i) => squared(row, means[i % 12]))), 6);
  expect({ sizes, converged }).toEqual({ sizes: new Array(12).fill(50), converged: true });
});

it("keeps its digits far from the origin", async () => {
  const rows = [0, 1, 2, 10, 11, 12].map((x) => [1e12 + x, -1e12]);
  expect(await clusterOf(rows, { k: 2 })).toMatchObject({ centers: [rows[1], rows[4]], cost: 4 });
});

describe("on points without clear clusters", () => {
  const rows = blobs({ points: 2000, apart: 0.5 });
  const found = ({ centers, cost, iterations }) => ({ centers, cost, iterations });

  it("gives the same bits in any number of blocks, and others for another seed", async () => {
    const options = { k: 7, iterations: 5 };
    const alone = found(await clusterOf(rows, options));
    for (const blocks of [2, 3, 13]) {
      const summary = await clusterOf(rows, { ...options, blocks });
      expect(summary.blocks).toBe(blocks);
      expect(found(summary)).toEqual(alone);
    }
    expect((await clusterOf(rows, { ...options, seed: 2 })).cost).not.toBe(alone.cost);
  });

  it("lowers the cost with each iteration, until the limit or the tolerance", async () => {
    const [one, loose, tight] = await Promise.all(
      [{ iterations: 1 }, { tolerance: 0.03 }, { iterations: 500 }].map((more) => clusterOf(rows, { k: 7, ...more })),
    );
    expect([one, loose, tight].map(({ converged }) => converged)).toEqual([false, true, true]);
    expect(one.iterations).toBe(1);
    expect(loose.cost).toBeLessThan(one.cost);
    expect(tight.cost).toBeLessThan(loose.cost);
  });

  it("writes a table that agrees with the centres, the sizes and the cost", async () => {
    const summary = await clusterOf(rows, { k: 7, iterations: 2, blocks: 3 });
    const table = await query(`FROM ${tableOf(summary, "clusters")} ORDER BY point`);
    expect(table.map(({ point, cluster }) => [point, cluster])).toEqual(
      rows.map((row, i) => [i + 1, nearestOf(row, summary.centers)]),
    );
    expect(range(7).map((at) => table.filter(({ cluster }) => cluster === at).length)).toEqual(summary.sizes);
    expect(sum(table.map(({ distance }) => distance ** 2))).toBeCloseTo(summary.cost, 2);
  });
});

it.each([1, 4])("gives a cluster to each distinct point where k is higher, in %i blocks", async (blocks) => {
  const rows = range(900).map((i) => (i === 5 ? [0.7, 0.1] : [0.1 * (i % 2), 0.3]));
  const summary = await clusterOf(rows, { k: 5, blocks });
  expect(summary).toMatchObject({ centers: [rows[0], rows[1], rows[5]], sizes: [450, 449, 1], cost: 0 });
  expect(warningsOf(summary)).toContain("only 3 distinct points");
});

it("takes a single point", async () => {
  expect(await clusterOf([[1, 2]], { k: 3, blocks: 2 })).toMatchObject({ centers: [[1, 2]], cost: 0 });
});

it("moves the centres of empty clusters onto points", () => {
  const values = Float64Array.of(0, 1, 100, 101, 200, 201);
  const points = { first: 0, rows: 6, dimensions: 1, values, hints: new Uint16Array(6) };
  const method = kMeans(clusterRequest("-", { k: 3 }).options, { points: 6, features: { dimensions: 1 } });
  let state = { phase: "move", centres: Float64Array.of(0, 5000, 9000), rounds: 2, iterations: 0, converged: false };
  while (!state.results) {
    const pass = method.pass(state);
    state = pass.next(pass.over(points));
  }
  expect(state.results.sizes).toHaveLength(3);
  expect(state.results.sizes).not.toContain(0);
  expect(state.results.centers.flat().every((centre) => centre <= 201)).toBe(true);
});

it("finds the first of the nearest centres, whatever it guessed", () => {
  const point = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 2, maxLength: 2 });
  fc.assert(
    fc.property(point, fc.array(point, { minLength: 1, maxLength: 14 }), fc.nat(20), (x, centres, guess) => {
      const nearest = Uint16Array.of(guess);
      const [distance] = new Centres(Float64Array.from(centres.flat()), 2).assign(Float64Array.from(x), nearest);
      expect(nearest[0]).toBe(nearestOf(x, centres));
      expect(distance).toBe(squared(x, centres[nearest[0]]));
    }),
    { numRuns: 2000 },
  );
});

it("states its limits", async () => {
  expect(() => clusterRequest("a", { k: 1001 })).toThrow("--k must be a whole number from 1 to 1000");
  expect(() => clusterRequest("a", {})).toThrow("--k must be");
  const wide = fileOf(
    range(30)
      .map((i) => `0 10000:${i + 1}\n`)
      .join(""),
  );
  await expect(clusterOf(wide, { k: 26 })).rejects.toThrow("with 10,000 features --k can be at most 25");
});
