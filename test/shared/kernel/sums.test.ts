import fc from "fast-check";
import { expect, it } from "vitest";
import { dotRows, rowOf, zeroFactors } from "../../../shared/kernel/factors.js";
import { addGradients, addRowsToSums, solveRows } from "../../../shared/kernel/index.js";
import { sumsLength } from "../../../shared/kernel/systems.js";
import { oracleSolve } from "../../support/oracle.js";
import { describeVariants, parts, randomFactors, randomOf, randomSystems, seeds } from "./cases.js";

/** The same systems with every row as sums, to which its entries were added in two goes. */
function asSums(systems) {
  const { offsets, design } = systems;
  const rows = Uint32Array.from(systems.ridge.keys());
  const length = sumsLength(design.width);
  const sums = new Float32Array(rows.length * length);
  for (const row of rows) {
    const middle = (offsets[row] + offsets[row + 1]) >> 1;
    for (const span of [Uint32Array.of(offsets[row], middle), Uint32Array.of(middle, offsets[row + 1])]) {
      addRowsToSums(sums.subarray(row * length, (row + 1) * length), { ...systems, offsets: span });
    }
  }
  return { ...systems, offsets: new Uint32Array(offsets.length), summed: { rows, sums } };
}

const largestGap = (a, b) => Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));

describeVariants("a row that comes as sums", () => {
  it.each(["cholesky", "cg", "nonnegative"])("is solved by %s as it is from its entries", (solver) => {
    const property = fc.property(seeds, parts, fc.constantFrom(1, 3, 8, 13, 33), (seed, has, width) => {
      const random = randomOf(seed);
      const systems = randomSystems(random, width, [0, 1, 5, 13, 40, 301], has);
      const start = randomFactors(random, systems.ridge.length, width);
      const expected = solveRows(systems, solver, start).values;
      expect(largestGap(solveRows(asSums(systems), solver, start).values, expected)).toBeLessThan(2e-4);
    });
    fc.assert(property, { numRuns: 25 });
  });

  it("gets the oracle's predictions where it is singular", () => {
    const systems = randomSystems(randomOf(1), 6, [50], { targets: true });
    const { design } = systems;
    for (let row = 0; row < design.rows; row++) rowOf(design, row)[5] = rowOf(design, row)[4];
    // The last two coordinates are twins, so only their sum is settled.
    const settled = (x) => [...x.slice(0, 4), x[4] + x[5]];
    const x = rowOf(solveRows(asSums({ ...systems, ridge: Float32Array.of(0) }), "cholesky"), 0);
    const expected = oracleSolve({ ...systems, ridge: Float32Array.of(1e-8) }, 0);
    expect(largestGap(settled(x), settled(expected))).toBeLessThan(1e-3);
    expect(Math.abs(x[4] - x[5])).toBeLessThan(0.1);
  });
});

describeVariants("gradients", () => {
  it("are added as their formula says", () => {
    const property = fc.property(seeds, parts, fc.constantFrom(1, 3, 8, 13, 33), (seed, has, width) => {
      const random = randomOf(seed);
      const systems = randomSystems(random, width, [0, 1, 5, 70, 301], has);
      const { offsets, columns, design, weights, targets } = systems;
      const at = randomFactors(random, offsets.length - 1, width);
      const expected = zeroFactors(at.rows, width);
      for (let row = 0; row < at.rows; row++) {
        for (let i = offsets[row]; i < offsets[row + 1]; i++) {
          const error = (weights?.[i] ?? 1) * dotRows(at, row, design, columns[i]) - (targets?.[i] ?? 1);
          rowOf(design, columns[i]).forEach((y, k) => (rowOf(expected, row)[k] += 2 * error * y));
        }
      }
      const gradients = new Float32Array(at.values.length);
      addGradients(gradients, systems, at);
      addGradients(gradients, systems, at);
      expect(largestGap(gradients, expected.values)).toBeLessThan(1e-4 * Math.max(...expected.values.map(Math.abs)));
    });
    fc.assert(property, { numRuns: 25 });
  });
});
