import fc from "fast-check";
import { expect, it } from "vitest";
import { solveRowExactly } from "../../../shared/kernel/exact.js";
import { oracleNonnegative, oracleSolve, relativeError } from "../../support/oracle.js";
import { parts, randomOf, randomSystems, seeds } from "./cases.js";

it.each([
  ["unconstrained", false, oracleSolve],
  ["non-negative", true, oracleNonnegative],
])("finds a row's %s solution to float64 precision", (_name, nonnegative, oracle) => {
  const property = fc.property(seeds, parts, fc.integer({ min: 1, max: 24 }), (seed, has, width) => {
    const systems = randomSystems(randomOf(seed), width, [0, 1, width, 40], has);
    for (let row = 0; row < 4; row++) {
      expect(relativeError(solveRowExactly(systems, row, nonnegative), oracle(systems, row))).toBeLessThan(1e-8);
    }
  });
  fc.assert(property);
});

it("solves a system of zeros by zero", () => {
  const systems = randomSystems(randomOf(1), 3, [2]);
  systems.design.values.fill(0);
  systems.ridge.fill(0);
  expect([...solveRowExactly(systems, 0, false)]).toEqual([0, 0, 0]);
});
