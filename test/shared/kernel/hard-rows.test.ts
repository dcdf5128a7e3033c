import { expect, it } from "vitest";
import { rowOf, zeroFactors } from "../../../shared/kernel/factors.js";
import { gram, solveRows } from "../../../shared/kernel/index.js";
import { InputError } from "../../../shared/base/errors.js";
import { oracleLeastNorm, oracleLoss, oracleNonnegative, oracleSolve, relativeError } from "../../support/oracle.js";
import { describeVariants, factorsOf, randomFactors, randomOf, randomSystems, sparseOf } from "./cases.js";

const SOLVERS = ["cholesky", "cg", "nonnegative"];
const oracleOf = (solver) => (solver === "nonnegative" ? oracleNonnegative : oracleSolve);

describeVariants("solveRows on hard rows", () => {
  it.each(["cholesky", "cg"])("gives a singular row its solution of least norm by %s", (solver) => {
    // The design's last two columns are equal, so long rows are singular as well as short ones.
    const systems = randomSystems(randomOf(1), 20, [1, 7, 19, 20, 90], { targets: true });
    for (let row = 0; row < systems.design.rows; row++) rowOf(systems.design, row).copyWithin(19, 18, 19);
    systems.ridge.fill(0);
    const solution = solveRows(systems, solver, randomFactors(randomOf(2), 5, 20));
    for (let row = 0; row < 5; row++) {
      expect(relativeError(rowOf(solution, row), oracleLeastNorm(systems, row))).toBeLessThan(5e-3);
    }
  });

  it("gives a singular row a non-negative solution of least loss", () => {
    const systems = randomSystems(randomOf(3), 12, [1, 3, 6, 9], { targets: true });
    systems.ridge.fill(0);
    const solution = solveRows(systems, "nonnegative");
    expect(Math.min(...solution.values)).toBe(0);
    for (let row = 0; row < 4; row++) {
      const least = oracleLoss(systems, row, oracleNonnegative(systems, row));
      expect(oracleLoss(systems, row, rowOf(solution, row))).toBeCloseTo(least, 4);
    }
  });

  it.each(SOLVERS)("stays finite by %s without a ridge and with fewer items than the rank", (solver) => {
    const systems = randomSystems(randomOf(4), 30, [1, 2, 5], { weights: true, bias: true });
    const solution = solveRows({ ...systems, shared: gram(systems.design), ridge: new Float32Array(3) }, solver);
    expect(Math.max(...solution.values.map(Math.abs))).toBeLessThan(100);
    expect(rowOf(solution, 2).some(Boolean)).toBe(true);
  });

  it.each(["cholesky", "cg"])("is accurate by %s when one play count is a hundred million", (solver) => {
    const systems = randomSystems(randomOf(5), 16, [5, 40], { weights: true, shared: true });
    systems.weights[2] = systems.weights[20] = 1e8;
    systems.targets = systems.weights.map((w) => w + 1);
    for (const start of [undefined, randomFactors(randomOf(6), 2, 16)]) {
      const solution = solveRows(systems, solver, start);
      for (const row of [0, 1])
        expect(relativeError(rowOf(solution, row), oracleSolve(systems, row))).toBeLessThan(1e-5);
    }
  });

  it.each(SOLVERS)("sums a row of two million entries soundly by %s", (solver) => {
    // Repeats of three rows are the worst case for rounding, and have the solution of the three alone.
    const short = { ...randomSystems(randomOf(7), 6, [3]), columns: Uint32Array.of(0, 1, 2) };
    const repeats = 700_000;
    const design = zeroFactors(3 * repeats, 6);
    for (let at = 0; at < design.values.length; at++) design.values[at] = short.design.values[at % 24];
    const columns = new Uint32Array(design.rows).map((_, entry) => entry);
    const long = {
      offsets: Uint32Array.of(0, design.rows),
      columns,
      design,
      ridge: short.ridge.map((r) => r * repeats),
    };
    expect(relativeError(rowOf(solveRows(long, solver), 0), oracleOf(solver)(short, 0))).toBeLessThan(1e-4);
  });

  it.each(SOLVERS)("solves the greatest width by %s", (solver) => {
    const systems = randomSystems(randomOf(8), 513, [20], { targets: true, bias: true });
    systems.shared = new Float64Array(513 * 513);
    expect(relativeError(rowOf(solveRows(systems, solver), 0), oracleOf(solver)(systems, 0))).toBeLessThan(2e-3);
  });

  it.each(SOLVERS)("lets factors decay to plain zero by %s, never through denormals", (solver) => {
    const random = randomOf(9);
    const everyone = Array.from({ length: 30 }, (_, i) => i);
    const ratings = { ...sparseOf(everyone.map(() => everyone)), ridge: new Float32Array(30).fill(300) };
    const sides = [randomFactors(random, 30, 8), randomFactors(random, 30, 8)];
    for (let half = 0; half < 400; half++) {
      sides[half % 2] = solveRows({ ...ratings, design: sides[1 - (half % 2)] }, solver, sides[half % 2]);
      expect(sides[half % 2].values.every((x) => x === 0 || Math.abs(x) > 1e-13)).toBe(true);
    }
    expect(sides[0].values.some(Boolean)).toBe(false);
  });

  it.each(SOLVERS)("solves by %s a row whose sums overflow float32, and leaves the next row alone", (solver) => {
    const design = factorsOf(2, 1, (row) => (row === 0 ? 1e25 : 2));
    const systems = {
      ...sparseOf([[0], [1]]),
      design,
      targets: Float32Array.of(1e30, 5),
      ridge: Float32Array.of(1, 1),
    };
    const solution = solveRows(systems, solver);
    expect(rowOf(solution, 0)[0]).toBeCloseTo(1e5, 1);
    expect(rowOf(solution, 1)[0]).toBeCloseTo(2, 5);
  });

  it.each(SOLVERS)("names the remedy when a solution by %s is beyond float32", (solver) => {
    const design = factorsOf(1, 1, () => 1e-20);
    const systems = { ...sparseOf([[0]]), design, targets: Float32Array.of(1e30), ridge: Float32Array.of(0) };
    expect(() => solveRows(systems, solver)).toThrow(InputError);
    expect(() => solveRows(systems, solver)).toThrow("raise --lambda, or rescale the values");
  });

  it("refuses a start of the wrong shape", () => {
    expect(() => solveRows(randomSystems(randomOf(1), 3, [2]), "cg", zeroFactors(1, 4))).toThrow("1 × 4");
  });
});
