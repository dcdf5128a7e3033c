import fc from "fast-check";
import { expect, it } from "vitest";
import { positionsByScore } from "../../../shared/kernel/positions.js";

it("finds the positions that a full sort would", () => {
  const score = fc.oneof(
    fc.float({ noNaN: true, noDefaultInfinity: true }),
    fc.integer({ min: -2, max: 2 }),
    fc.constant(-Infinity),
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(score, fc.boolean()), { minLength: 1, maxLength: 300, size: "max" }), (items) => {
      const scores = Float32Array.from(items, ([value]) => value);
      const wanted = [...items.keys()].filter((item) => items[item][1] && scores[item] > -Infinity);
      const order = [...items.keys()].sort((a, b) => scores[b] - scores[a] || a - b);
      const expected = wanted.map((item) => order.indexOf(item)).sort((a, b) => a - b);
      expect([...positionsByScore(scores, Uint32Array.from(wanted))]).toEqual(expected);
    }),
  );
});
