import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { findTimeCut, laterThan, sampleTimes } from "../../../../shared/recommender/prepare/time-cut.js";
import { plantedRatings } from "../../../support/ratings.js";
import { QUICK, ratingsOf, trainOn } from "../../../support/runs.js";

const rows = plantedRatings();
const seconds = (rating) => rating.timestamp.getTime() / 1000;
const timesIn = (ratings, split) => ratings.filter((rating) => rating.split === split).map(seconds);

describe("every split", () => {
  it.each(["user-time", "time", "mod10", "random"])(
    "%s ignores the order of rows and the number of blocks",
    async (split) => {
      const tied = rows.map((row) => ({ ...row, time: 1_700_000_000 + (row.time % 13) }));
      const one = await trainOn(tied, { ...QUICK, split, blocks: 1 });
      const five = await trainOn(tied.toReversed(), { ...QUICK, split, blocks: 5 });
      expect(one.split.test).toBeGreaterThan(0);
      expect(await ratingsOf(five)).toEqual(await ratingsOf(one));
    },
  );

  it.each(["user-time", "time", "mod10"])("%s says what to do when there are no timestamps", async (split) => {
    await expect(trainOn("user,item,rating\na,x,4\nb,x,3\n", { ...QUICK, split })).rejects.toThrow(
      /needs timestamps.*--split random/,
    );
  });
});

describe("user-time", () => {
  it("is the default, and holds out each user's latest ratings", async () => {
    const run = await trainOn(rows, { ...QUICK, ratios: "60,20,20" });
    expect(run.split.name).toBe("user-time");
    const ratings = await ratingsOf(run);
    for (const user of new Set(rows.map((row) => row.user))) {
      const own = ratings.filter((rating) => rating.user === user);
      const [train, validation, test] = ["train", "validation", "test"].map((part) => timesIn(own, part));
      expect(Math.max(...train)).toBeLessThanOrEqual(Math.min(...validation));
      expect(Math.max(...validation)).toBeLessThanOrEqual(Math.min(...test));
      expect(Math.abs(test.length - own.length / 5)).toBeLessThan(1);
    }
  });

  it("holds out a fair share even where users have three ratings each, and trains on everyone", async () => {
    const few = Array.from({ length: 3000 }, (_, i) => ({
      user: i % 1000,
      item: i % 37,
      rating: 1 + (i % 5),
      time: 1e9 + i,
    }));
    const run = await trainOn(few, QUICK);
    expect(run.split.test).toBeGreaterThan(250);
    expect(run.split.validation).toBeGreaterThan(250);
    expect(run.test.cold).toBe(0);
  });
});

describe("time", () => {
  it.each([1, 3, 1e6])("takes exactly the shares asked for, with %d distinct times", async (distinct) => {
    const tied = rows.map((row) => ({ ...row, time: 1_700_000_000 + (row.time % distinct) }));
    const run = await trainOn(tied, { ...QUICK, split: "time", ratios: "50,30,20", blocks: 3 });
    const [train, both] = [0.5, 0.8].map((share) => Math.round(share * rows.length));
    expect(run.split).toMatchObject({ train, validation: both - train, test: rows.length - both });
    const ratings = await ratingsOf(run);
    expect(Math.max(...timesIn(ratings, "train"))).toBeLessThanOrEqual(Math.min(...timesIn(ratings, "validation")));
    expect(Math.max(...timesIn(ratings, "validation"))).toBeLessThanOrEqual(Math.min(...timesIn(ratings, "test")));
  });

  it("finds any cut of any blocks exactly, reading only short stretches", async () => {
    const block = fc.record({ size: fc.nat(6000), from: fc.nat(3000), step: fc.constantFrom(0, 0.001, 0.3, 1, 7) });
    await fc.assert(
      fc.asyncProperty(fc.array(block, { minLength: 1, maxLength: 5 }), fc.nat(100), async (shapes, percent) => {
        const blocks = shapes.map(({ size, from, step }) =>
          Float64Array.from({ length: size }, (_, i) => Math.floor(from + i * step)),
        );
        const all = Float64Array.from(blocks.flatMap((times) => [...times])).sort();
        fc.pre(all.length > 0);
        const earlier = Math.round((all.length * percent) / 100);
        const cut = await findTimeCut(blocks.map(sampleTimes), earlier, async (index, start, end) => {
          expect(end - start).toBeLessThanOrEqual(1024);
          return blocks[index].slice(start, end);
        });
        const before = blocks.flatMap((times, index) => {
          const later = laterThan(cut, index);
          return [...times].filter((time) => !later(time));
        });
        expect(Float64Array.from(before).sort()).toEqual(all.slice(0, earlier));
      }),
      { numRuns: 60 },
    );
  });

  it("warns when most test ratings are cold", async () => {
    const byUser = rows.map((row, i) => ({ ...row, time: 1_700_000_000 + i }));
    const run = await trainOn(byUser, { ...QUICK, split: "time", ratios: "60,0,40" });
    expect(run.test.cold).toBeGreaterThan(0.9 * run.split.test);
    expect(run.messages).toContainEqual({
      level: "warning",
      text: expect.stringMatching(/^Only \d+ of the \d+ test ratings/),
    });
  });
});

it("mod10 goes by the last digit of the timestamp", async () => {
  const ratings = await ratingsOf(await trainOn(rows, { ...QUICK, split: "mod10", ratios: "60,20,20" }));
  const digits = (split) => [...new Set(timesIn(ratings, split).map((time) => time % 10))].sort();
  expect(["train", "validation", "test"].map(digits)).toEqual([
    [0, 1, 2, 3, 4, 5],
    [6, 7],
    [8, 9],
  ]);
});

it("random keeps near the shares, and changes with the seed", async () => {
  const [first, second] = await Promise.all([1, 2].map((seed) => trainOn(rows, { ...QUICK, split: "random", seed })));
  expect(first.split.train / rows.length).toBeCloseTo(0.8, 1);
  expect(await ratingsOf(second)).not.toEqual(await ratingsOf(first));
});

it("none trains on everything and scores the training data", async () => {
  const run = await trainOn(rows, { ...QUICK, split: "none" });
  expect(run.split).toMatchObject({ train: rows.length, validation: 0, test: 0 });
  expect(run.train.rmse).toBeLessThan(run.baselines.mean.rmse);
  expect(run.train.fullMap).toBeGreaterThan(0);
  expect(run).toMatchObject({ test: { rmse: null, ndcg: null }, refitted: false });
});
