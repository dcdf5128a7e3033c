import { expect, it } from "vitest";
import { compare, name } from "../../../../shared/recommender/report/parts.js";

it.each([
  ["rmse", 0.8, 1, { words: "20.0% better than the mean", good: true }],
  ["rmse", 1.1, 1, { words: "10.0% worse than the mean", good: false }],
  ["rmse", 3.7, 1, { words: "3.7× the error of the mean", good: false }],
  ["ndcg", 0.3, 0.1, { words: "3.0× the score of popularity", good: true }],
  ["ndcg", 0.05, 0.1, { words: "50.0% worse than popularity", good: false }],
  ["ndcg", 0.1, 0, { words: "better than popularity", good: true }],
  ["ndcg", 0, 0, { words: "level with popularity", good: false }],
  ["ndcg", null, 0.1, undefined],
])("puts into words an %s of %s against %s", (metric, score, baseline, verdict) => {
  expect(compare(metric, score, baseline)).toEqual(verdict);
});

it("shortens a very long name in the middle, between whole characters", () => {
  expect(String(name(`${"🎬".repeat(500)}-7`))).toMatch(/>🎬{64}…🎬{14}-7</u);
});
