import fc from "fast-check";
import { expect, it } from "vitest";
import { range } from "../../../shared/base/arrays.js";
import { sortWithOrder } from "../../../shared/base/sort.js";

it("sorts numbers of any size and sign, and keeps equal ones in their order", () => {
  const number = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.maxSafeInteger(), fc.double({ noNaN: true }));
  const property = fc.property(fc.array(number, { size: "medium" }), (given) => {
    const numbers = Float64Array.from(given, (value) => value + 0);
    const expected = range(numbers.length).sort(
      (a, b) => Number(numbers[a] > numbers[b]) - Number(numbers[a] < numbers[b]),
    );
    const { values, order } = sortWithOrder(numbers);
    expect([...order]).toEqual(expected);
    expect([...values]).toEqual(expected.map((place) => numbers[place]));
  });
  fc.assert(property);
});
