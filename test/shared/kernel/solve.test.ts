import fc from "fast-check";
import { expect, it } from "vitest";
import { rowOf, sliceRows, stride } from "../../../shared/kernel/factors.js";
import { solveRows } from "../../../shared/kernel/index.js";
import { oracleNonnegative, oracleSolve, oracleSteps, relativeError } from "../../support/oracle.js";
import { WIDTHS, describeVariants, parts, randomFactors, randomOf, randomSystems, seeds } from "./cases.js";

/** Checks a property at every width, on rows from empty to longer than the width and than a chunk. */
function atEveryWidth(check) {
  for (const width of WIDTHS) {
    const property = fc.property(seeds, parts, (seed, has) => {
      const random = randomOf(seed);
      const counts = [1, 0, 1 + Math.floor(random() * width), width, 65 + Math.floor(random() * 70)];
      check(randomSystems(random, width, counts, has), randomFactors(random, counts.length, width));
    });
    fc.assert(property, { seed: width, numRuns: width <= 16 ? 6 : 1 });
  }
}

function expectRows(solution, oracle, tolerance) {
  const size = stride(solution.width);
  for (let row = 0; row < solution.rows; row++) {
    expect(relativeError(rowOf(solution, row), oracle(row)), `width ${solution.width}, row ${row}`).toBeLessThan(
      tolerance,
    );
    expect(solution.values.subarray(row * size + solution.width, (row + 1) * size).some(Boolean)).toBe(false);
  }
}

describeVariants("solveRows", () => {
  it("finds the oracle's solution by Cholesky", () => {
    atEveryWidth((systems) => expectRows(solveRows(systems, "cholesky"), (row) => oracleSolve(systems, row), 1e-4));
  });

  it("converges by conjugate gradient without a start", () => {
    atEveryWidth((systems) => expectRows(solveRows(systems, "cg"), (row) => oracleSolve(systems, row), 5e-3));
  });

  it("takes three plain or two preconditioned steps from a start, or solves a short row exactly", () => {
    atEveryWidth((systems, start) => {
      const solution = solveRows(systems, "cg", start);
      const oracle = (row) => {
        const isShort = systems.offsets[row + 1] - systems.offsets[row] < Math.min(systems.design.width, 17);
        const exact = oracleSolve(systems, row);
        if (isShort && relativeError(rowOf(solution, row), exact) < 1e-4) return exact;
        return oracleSteps(systems, row, rowOf(start, row), systems.shared ? 2 : 3);
      };
      expectRows(solution, oracle, 5e-3);
    });
  });

  it("finds the non-negative solution from any start, and leaves the bias free", () => {
    atEveryWidth((systems, start) => {
      const expected = Array.from(systems.ridge, (_, row) => oracleNonnegative(systems, row));
      for (const solution of [solveRows(systems, "nonnegative"), solveRows(systems, "nonnegative", start)]) {
        expectRows(solution, (row) => expected[row], 2e-4);
        const bounded = solution.width - (systems.biasRidge === undefined ? 0 : 1);
        expect(
          expected.some((_, row) =>
            rowOf(solution, row)
              .subarray(0, bounded)
              .some((x) => x < 0),
          ),
        ).toBe(false);
      }
    });
  });

  it.each(["cholesky", "cg", "nonnegative"])("gives a row the same bits by %s, whatever its neighbours", (solver) => {
    const property = fc.property(seeds, parts, fc.integer({ min: 1, max: 40 }), (seed, has, width) => {
      const random = randomOf(seed);
      const counts = Array.from({ length: 600 }, () => Math.floor(random() ** 3 * 300));
      const systems = randomSystems(random, width, counts, has);
      const start = randomFactors(random, counts.length, width);
      const whole = solveRows(systems, solver, start);
      for (const [first, end] of [
        [0, 1],
        [3, 290],
        [290, 600],
        [599, 600],
      ]) {
        const block = {
          ...systems,
          offsets: systems.offsets.subarray(first, end + 1),
          ridge: systems.ridge.subarray(first, end),
        };
        const { values } = solveRows(block, solver, sliceRows(start, first, end));
        expect(relativeError(values, sliceRows(whole, first, end).values)).toBe(0);
      }
    });
    fc.assert(property, { numRuns: 8 });
  });
});
