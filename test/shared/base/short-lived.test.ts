import { expect, it } from "vitest";
import { range } from "../../../shared/base/arrays.js";
import { shortLivedFloats, shortLivedWords } from "../../../shared/base/short-lived.js";

it("gives zeros that no other array overlaps, across many buffers and for arrays larger than one", () => {
  const arrays = range(300).map((i) => {
    const length = i % 50 === 49 ? 30_000 : (i * 977) % 3000;
    const array = (i % 2 ? shortLivedFloats : shortLivedWords)(length);
    expect([array.length, array.some((value) => value !== 0)]).toEqual([length, false]);
    return array.fill(i + 1);
  });
  expect(arrays.filter((array, i) => array.some((value) => value !== i + 1))).toEqual([]);
});
