import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { detectFeedback } from "../../../../shared/recommender/prepare/feedback.js";
import { barsOf, histogramOf } from "../../../../shared/recommender/prepare/histogram.js";
import { plantedRatings } from "../../../support/ratings.js";
import { QUICK, ratingsOf, recommend, trainOn, workspace } from "../../../support/runs.js";
import { trainInto } from "../../../support/workflow.js";

const valueOf = async (run, user, item) =>
  (await ratingsOf(run)).find((row) => row.user === user && row.item === item).rating;

describe("duplicates", () => {
  const repeated =
    "user,item,rating,timestamp\na,x,2,1700000020\na,x,3,1700000030\nb,x,4,1700000000\na,x,4,1700000010\n";

  it.each([
    [undefined, 3],
    ["latest", 3],
    ["first", 4],
    ["sum", 9],
    ["mean", 3],
    ["max", 4],
  ])("the rule %s gives %d, and counts them", async (duplicates, expected) => {
    const run = await trainOn(repeated, { ...QUICK, split: "none", duplicates, blocks: 2 });
    expect(await valueOf(run, "a", "x")).toBe(expected);
    expect(run.data).toMatchObject({ ratings: 2, duplicates: 2 });
  });

  it("takes the later row where there are no timestamps", async () => {
    expect(await valueOf(await trainOn("user,item,rating\na,x,5\nb,x,3\na,x,1\n", { split: "none" }), "a", "x")).toBe(
      1,
    );
  });

  it("adds up counts and clicks", async () => {
    const counts = await trainOn("user,item,plays\na,x,500\nb,x,3\na,x,20\n", { split: "none" });
    const clicks = await trainOn("user,item\na,x\nb,x\na,x\na,x\n", { split: "none" });
    expect([await valueOf(counts, "a", "x"), await valueOf(clicks, "a", "x")]).toEqual([520, 3]);
  });
});

describe("what values mean", () => {
  const from = (counts) => Float32Array.from(counts.flatMap(([value, count]) => Array(count).fill(value)));
  const evenly = (values) => values.map((value) => [value, 10]);

  it.each([
    [
      "stars",
      "five stars",
      [
        [1, 6],
        [2, 11],
        [3, 26],
        [4, 35],
        [5, 22],
      ],
    ],
    [
      "stars",
      "harsh critics",
      [
        [1, 55],
        [2, 20],
        [3, 12],
        [4, 7],
        [5, 6],
      ],
    ],
    ["stars", "a scale of ten", evenly([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])],
    ["stars", "a scale of a hundred", evenly([20, 45, 60, 70, 85, 100])],
    ["stars", "a scale around zero", evenly([-9.5, -3.3, 0.1, 4.7, 10])],
    [
      "clicks",
      "zeros and ones",
      [
        [0, 95],
        [1, 5],
      ],
    ],
    [
      "counts",
      "quantities bought",
      [
        [1, 80],
        [2, 12],
        [3, 5],
        [5, 2],
        [8, 1],
      ],
    ],
    [
      "counts",
      "plays",
      [
        [1, 50],
        [4, 30],
        [30, 15],
        [9000, 1],
      ],
    ],
    ["clicks", "ones", [[1, 9]]],
  ])("finds %s in %s", (feedback, _, counts) => {
    expect(detectFeedback(histogramOf(from(counts))).feedback).toBe(feedback);
  });

  it("keeps decimal ratings and the extremes of counts as they were written", () => {
    expect(
      barsOf(
        histogramOf(
          from([
            [3.3, 2],
            [3.7, 1],
          ]),
        ),
        false,
      ),
    ).toEqual([
      { from: 3.3, to: 3.3, count: 2 },
      { from: 3.7, to: 3.7, count: 1 },
    ]);
    const bars = barsOf(histogramOf(Float32Array.from({ length: 3001 }, (_, i) => i || 352_698)), true);
    expect(bars.map(({ count }) => count)).toEqual([2, 7, 20, 70, 200, 700, 2000, 1, 1]);
    expect(bars.at(-1).to).toBe(352_698);
  });
});

describe("--personal", () => {
  async function withPersonal(text, options) {
    const { store, input, folder } = workspace(plantedRatings());
    writeFileSync(join(folder, "mine.txt"), text);
    return {
      store,
      ...(await trainInto(store, input, { model: "biased", rank: 3, personal: join(folder, "mine.txt"), ...options })),
    };
  }

  it.each(["user-time", "time", "mod10", "random"])(
    "puts all its ratings in the training part of %s",
    async (split) => {
      const run = await withPersonal("0::i0::5::9\n0::i3::5::9\n0::i6::5::9\n0::i1::1::9\n0::i2::0::9\n0::i5::1::9\n", {
        split,
        blocks: 3,
      });
      const own = (await ratingsOf(run)).filter(({ user }) => user === "0");
      expect(own.map(({ item, split: part }) => `${item} ${part}`)).toEqual(
        ["i0", "i1", "i3", "i5", "i6"].map((item) => `${item} train`),
      );
      const { items } = await recommend(run.store, "0", { n: 5 });
      expect(items.map(({ item }) => item.slice(1) % 3)).toEqual([0, 0, 0, 0, 0]);
    },
  );

  it("counts an item without a rating as a favourite, and warns of unknown items", async () => {
    const run = await withPersonal("i0\nnowhere\n");
    expect(await valueOf(run, "0", "i0")).toBe(5);
    expect(run.messages).toContainEqual({ level: "warning", text: expect.stringContaining("nowhere") });
  });

  it("refuses an id that somebody has", async () => {
    await expect(withPersonal("i0,5\n", { personalUser: "u1" })).rejects.toThrow(
      /already has a user "u1".*--personal-user/,
    );
  });
});
