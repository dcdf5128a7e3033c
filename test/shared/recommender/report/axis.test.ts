import fc from "fast-check";
import { expect, it } from "vitest";
import { axisFor } from "../../../../shared/recommender/report/axis.js";

const labels = (values, finest) => axisFor(values, finest).ticks.map(({ label }) => label);

it("runs between round numbers, and never splits an iteration", () => {
  expect(labels([0.861, 0.934], 0.001)).toEqual(["0.86", "0.88", "0.90", "0.92", "0.94"]);
  expect(labels([2, 4], 1)).toEqual(["2", "3", "4"]);
});

it("holds every value, equal ones too, with a few ticks whose labels differ", () => {
  const values = fc.array(fc.double({ min: 0, max: 1e12, noNaN: true }), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(values, (values) => {
      const { ticks, place } = axisFor(values, 0.001);
      for (const value of values) expect(Math.abs(place(value) - 0.5)).toBeLessThan(0.5001);
      expect(ticks.length).toBeLessThanOrEqual(8);
      expect(new Set(ticks.map(({ label }) => label)).size).toBe(ticks.length);
    }),
  );
});
