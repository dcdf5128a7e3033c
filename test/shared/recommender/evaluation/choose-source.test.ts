import { expect, it } from "vitest";
import { range } from "../../../../shared/base/arrays.js";
import { chooseSource } from "../../../../shared/recommender/evaluation/choose-source.js";
import { chance } from "../ranker/support.js";

/** 400 users' figures with exactly this mean. The difference of two has a standard error of about 0.008. */
const around = (mean, draw) => range(400).map((user) => mean + 0.2 * (user % 2 ? 1 : -1) * chance(user >> 1, draw));

it.each([
  ["blend", "it leads", [0.3, 0.25, 0.2, 0.1], true],
  ["blend", "it ties with ALS", [0.3, 0.303, 0.2, 0.1], true],
  ["blend", "it leads trending a little, and popular clearly", [0.203, 0.1, 0.2, 0.1], false],
  ["blend", "it ties with trending, and knowing the user helps", [0.197, 0.1, 0.2, 0.1], true],
  ["als", "it leads the blend", [0.25, 0.3, 0.2, 0.1], true],
  ["trending", "it leads both", [0.17, 0.1, 0.2, 0.1], true],
  ["trending", "all tie, and knowing the user does not help", [0.204, 0.2, 0.2, 0.203], false],
  ["popular", "it leads all", [0.2, 0.2, 0.2, 0.25], true],
])("serves %s where %s", (served, _, means, helps) => {
  const [blend, als, trending, popular] = means.map(around);
  const losses = { blend: around(helps ? 2 : 3, 4), counts: around(3, 5) };
  expect(chooseSource({ blend, als, trending, popular }, losses)).toBe(served);
});
