import { expect, it } from "vitest";
import { brief, comparison } from "../../bench/harness/findings.js";

it.each([
  [10, "5× faster"],
  [0.5, "4× the time"],
])("beside a peer that takes %s s, two seconds are %s", (seconds, ratio) => {
  const sides = { ours: { seconds: 2, runs: 1 }, theirs: { seconds, runs: 1 } };
  expect(brief(comparison({ work: "A fit", peer: "Spark", ...sides })).split(" | ")).toContain(ratio);
});
