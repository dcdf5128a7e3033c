import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { range, sum } from "../../../shared/base/arrays.js";
import { stride } from "../../../shared/kernel/factors.js";
import { floats, freshKernel, reserve } from "../../../shared/kernel/instance.js";
import { softmaxOf } from "../../../shared/kernel/softmax.js";

const number = fc.integer({ min: -200, max: 200 }).map((hundredths) => Math.fround(hundredths / 100));
const numbers = (length) => fc.array(number, { minLength: length, maxLength: length });
const problems = fc
  .tuple(fc.integer({ min: 1, max: 15 }), fc.integer({ min: 1, max: 70 }))
  .chain(([width, count]) =>
    fc.tuple(numbers(width), fc.array(numbers(count), { minLength: width, maxLength: width })),
  );

function spoilMemory() {
  const kernel = freshKernel();
  floats(kernel, reserve(kernel, 4 * 10_000), 10_000).fill(NaN);
  freshKernel();
}

const furthest = (found, expected) => Math.max(...expected.map((value, i) => Math.abs(value - found[i])));

describe("a softmax", () => {
  it("has the chances, means and covariance of its definition, whatever the memory held", () => {
    const property = fc.property(problems, ([weights, columns]) => {
      spoilMemory();
      const found = softmaxOf(Float32Array.from(columns.flat()), weights, true);
      const logits = columns[0].map((_, row) => sum(weights.map((weight, k) => weight * columns[k][row])));
      const total = sum(logits.map(Math.exp));
      const chances = logits.map((logit) => Math.exp(logit) / total);
      const meanOf = (value) => sum(chances.map((chance, row) => chance * value(row)));
      const means = columns.map((column) => meanOf((row) => column[row]));
      expect(found.logTotal).toBeCloseTo(Math.log(total), 4);
      expect(furthest(found.logits, logits)).toBeLessThan(1e-4);
      expect(furthest(found.chances, chances)).toBeLessThan(1e-5);
      expect(furthest(found.means, means)).toBeLessThan(1e-4);
      columns.forEach((column, i) => {
        const expected = range(i + 1).map((j) =>
          meanOf((row) => (column[row] - means[i]) * (columns[j][row] - means[j])),
        );
        expect(furthest(found.covariance.subarray(i * stride(weights.length)), expected)).toBeLessThan(1e-4);
      });
    });
    fc.assert(property, { numRuns: 60 });
  });

  it("gives no row a chance of zero, however far apart the logits are", () => {
    const { chances, logTotal } = softmaxOf(Float32Array.of(1000, -1000), [1]);
    expect([chances[0], logTotal]).toEqual([1, 1000]);
    expect(chances[1]).toBeGreaterThan(0);
  });

  it("over no rows has no chances", () => {
    expect(softmaxOf(new Float32Array(), [1, 2]).chances).toHaveLength(0);
  });
});
