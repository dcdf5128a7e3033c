import { expect, it } from "vitest";
import { zeroFactors } from "../../../shared/kernel/factors.js";
import { gram } from "../../../shared/kernel/index.js";
import { oracleGram, relativeError } from "../../support/oracle.js";
import { WIDTHS, describeVariants, randomFactors, randomOf } from "./cases.js";

describeVariants("gram", () => {
  it("gives the oracle's matrix at every width", () => {
    for (const width of [...WIDTHS, 513]) {
      const factors = randomFactors(randomOf(width), 1 + ((width * 7) % 150), width);
      expect(relativeError(gram(factors), oracleGram(factors).to1DArray())).toBeLessThan(1e-14);
    }
  });

  it("loses nothing over millions of rows", () => {
    const factors = zeroFactors(3_000_000, 4);
    factors.values.fill(0.1);
    expect(relativeError(gram(factors), Array(16).fill(3e6 * Math.fround(0.1) ** 2))).toBeLessThan(1e-11);
  });

  it("is zero for no rows", () => {
    expect([...gram(zeroFactors(0, 2))]).toEqual([0, 0, 0, 0]);
  });
});
