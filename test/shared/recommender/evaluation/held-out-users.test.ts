import { expect, it } from "vitest";
import { range } from "../../../../shared/base/arrays.js";
import { trainOn } from "../../../support/runs.js";

it("draws its sample of users apart from the split, also with seed 0", async () => {
  // Each user has a fifth of a rating to hold out, so which users have one is decided by chance.
  const rows = range(120_000).map((i) => ({ user: i >> 1, item: (i * 7919) % 30_011, rating: 1, time: 1e9 + i }));
  const { test } = await trainOn(rows, {
    model: "ranking",
    rank: 1,
    iterations: 1,
    seed: 0,
    precompute: 0,
    ratios: "90,0,10",
  });
  // 200 million pairs allow some 7,000 of the 12,000 users who have a test rating.
  expect(test.users).toBeGreaterThan(4000);
  expect(test.users).toBeLessThan(8000);
});
