// Seeded inputs for the kernel's tests.
import fc from "fast-check";
import { beforeAll, describe } from "vitest";
import { rowOf, zeroFactors } from "../../../shared/kernel/factors.js";
import { enableRelaxedSimd, useVariant } from "../../../shared/kernel/instance.js";
import { oracleGram } from "../../support/oracle.js";

/** Runs a suite on both builds of the kernel, as far as the runtime has them. */
export function describeVariants(name, suite) {
  enableRelaxedSimd();
  for (const variant of ["plain", "fused"] as const) {
    describe.runIf(variant === "plain" || useVariant(variant))(`${name} (${variant})`, () => {
      beforeAll(() => void useVariant(variant));
      suite();
    });
  }
}

/** Every width up to past the widest unrolled loop, and then the usual ranks with and without a bias. */
export const WIDTHS = [...Array.from({ length: 52 }, (_, i) => i + 1), 63, 64, 65, 100, 128, 129];

export const seeds = fc.noShrink(fc.noBias(fc.integer({ min: 1, max: 2 ** 31 - 2 })));

/** Uniform numbers between 0 and 1, by Park and Miller's generator. */
export function randomOf(seed) {
  return () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
}

export function factorsOf(rows, width, valueAt) {
  const factors = zeroFactors(rows, width);
  for (let row = 0; row < rows; row++) {
    rowOf(factors, row).set(Array.from({ length: width }, (_, k) => valueAt(row, k)));
  }
  return factors;
}

export const randomFactors = (random, rows, width) =>
  factorsOf(rows, width, () => (2 * random() - 0.7) / Math.sqrt(width));

export function sparseOf(lists) {
  const offsets = new Uint32Array(lists.length + 1);
  lists.forEach((list, row) => (offsets[row + 1] = offsets[row] + list.length));
  return { offsets, columns: Uint32Array.from(lists.flat()) };
}

/** `count` of the numbers below `limit`, ascending. */
export function sample(random, count, limit) {
  const picked = [];
  for (let i = 0; i < limit; i++) if (random() * (limit - i) < count - picked.length) picked.push(i);
  return picked;
}

/** Which of the optional parts a system has. */
export const parts = fc.record({
  weights: fc.boolean(),
  targets: fc.boolean(),
  shared: fc.boolean(),
  bias: fc.boolean(),
});

/** Well-conditioned systems, with rows of the given numbers of entries. */
export function randomSystems(random, width, counts, has = {}) {
  const design = randomFactors(random, Math.max(...counts) + 5, width);
  if (has.bias) for (let row = 0; row < design.rows; row++) rowOf(design, row)[width - 1] = 1;
  const sparse = sparseOf(counts.map((count) => sample(random, count, design.rows)));
  const eachEntry = (value) => Float32Array.from(sparse.columns, value);
  return {
    ...sparse,
    design,
    ridge: Float32Array.from(counts, (count) => 0.05 * count + 0.1),
    weights: has.weights ? eachEntry(() => (random() < 0.05 ? 0 : 3 * random())) : undefined,
    targets: has.targets ? eachEntry(() => 6 * random() - 2) : undefined,
    shared: has.shared ? Float64Array.from(oracleGram(randomFactors(random, 20, width)).to1DArray()) : undefined,
    biasRidge: has.bias ? 3 : undefined,
  };
}
