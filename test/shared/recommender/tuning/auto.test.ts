import { beforeAll, describe, expect, it } from "vitest";
import { mix, uniform } from "../../../../shared/base/hash.js";
import { plantedRatings } from "../../../support/ratings.js";
import { listsOf, recommend, trainOn } from "../../../support/runs.js";

const rows = plantedRatings({ users: 300, items: 90 });
const chance = (a, b) => uniform(mix(a, b));
const said = (run) => run.messages.map(({ text }) => text).join("\n");

describe("auto", () => {
  let plain;
  beforeAll(async () => void (plain = await trainOn(rows, {})));

  it("publishes a ranking and a rating model for stars, and both beat their baselines", () => {
    expect(said(plain)).toContain("Reading the values as stars");
    expect(plain).toMatchObject({
      best: { ranking: { model: "ranking" }, rating: { model: "biased" } },
      serves: "model",
      refitted: true,
    });
    expect(plain.test.ndcg).toBeGreaterThan(2 * plain.baselines.popular.ndcg);
    expect(plain.test.rmse).toBeLessThan(0.5 * plain.baselines.mean.rmse);
    expect(plain.best.ranking.validation.ndcg).toBe(
      Math.max(...plain.candidates.map(({ validation }) => validation.ndcg ?? 0)),
    );
    expect(plain.best.rating.validation.rmse).toBe(
      Math.min(...plain.candidates.map(({ validation }) => validation.rmse ?? 9)),
    );
  });

  it("drops most tries early, and stops the rest when validation does", () => {
    const ends = plain.curves.map(({ points }) => points.at(-1).iteration);
    expect(ends.filter((end) => end === 4).length).toBeGreaterThan(0.7 * ends.length);
    expect(Math.max(...ends)).toBeGreaterThan(4);
  });

  it("does as well on another scale", async () => {
    const hundred = await trainOn(
      rows.map((row) => ({ ...row, rating: 20 * row.rating })),
      {},
    );
    expect(hundred.test.rmse / 20 / plain.test.rmse).toBeCloseTo(1, 1);
  });

  it.each([
    ["counts", (row, i) => ({ ...row, rating: Math.ceil(chance(i, 1) ** -2) })],
    ["clicks", (row) => ({ ...row, rating: 1 })],
  ])("trains only a ranking model for %s", async (feedback, change) => {
    const run = await trainOn(rows.filter(({ rating }) => rating > 3).map(change), {});
    expect(said(run)).toContain(`Reading the values as ${feedback}`);
    expect(run).toMatchObject({ best: { rating: null }, test: { rmse: null } });
    expect(run.test.ndcg).toBeGreaterThan(2 * run.baselines.popular.ndcg);
  });

  it("beats popularity where users have four clicks each", async () => {
    const sparse = Array.from({ length: 12_000 }, (_, i) => {
      const user = i % 3000;
      return { user, item: 10 * Math.floor(100 * chance(i, 2) ** 2) + (user % 10), rating: 1, time: 1e9 + i };
    });
    const run = await trainOn(sparse, {});
    expect(run.test.ndcg).toBeGreaterThan(2 * run.baselines.popular.ndcg);
  });

  it("says so, and serves popular items, where tastes do not differ", async () => {
    const alike = Array.from({ length: 6000 }, (_, i) => ({
      user: i % 500,
      item: Math.floor(200 * chance(i, 3) ** 3),
      rating: 1,
      time: 1e9 + Math.floor(1e6 * chance(i, 4)),
    }));
    const run = await trainOn(alike, { split: "random" });
    expect(run.serves).toBe("popular");
    expect(said(run)).toMatch(/No model's lists clearly beat the most popular items/);
    const { source, items } = await recommend(run.store, "7");
    expect(source).toBe("popular");
    expect(items.filter(({ item }) => alike.some((row) => row.user === 7 && String(row.item) === item))).toEqual([]);
  });

  it("keeps its first guess where validation is too small to tell anything by", async () => {
    expect((await trainOn(rows.slice(0, 200), {})).candidates.map(({ model }) => model)).toEqual(["ranking", "biased"]);
  });

  it("keeps to the values that are listed", async () => {
    const { candidates } = await trainOn(rows, { rank: "3,5", iterations: 3 });
    expect(new Set(candidates.map(({ rank, iterations }) => `${rank} ${iterations}`))).toEqual(new Set(["3 3", "5 3"]));
  });

  it("chooses and trains the same whatever the test part holds", async () => {
    const inTest = ({ time }) => time % 10 >= 8;
    const spoiled = rows.flatMap((row, i) => (!inTest(row) ? [row] : i % 3 ? [{ ...row, rating: 1 + (i % 7) }] : []));
    const options = { split: "mod10", ratios: "60,20,20", refit: false };
    const [clean, other] = [await trainOn(rows, options), await trainOn(spoiled, options)];
    expect(other.test.rmse).toBeGreaterThan(2 * clean.test.rmse);
    expect(other.candidates).toEqual(clean.candidates);
    expect(other.best).toEqual(clean.best);
    expect(other.blend).toEqual(clean.blend);
  });
});

describe("a grid", () => {
  const grid = { model: "explicit", rank: "2,4", lambda: "0.1,10", iterations: "3,6" };

  it("trains candidates that differ only in iterations once, and scores each as if trained alone", async () => {
    const run = await trainOn(rows, grid);
    expect([run.candidates.length, run.curves.length]).toEqual([8, 4]);
    const alone = await trainOn(rows, { ...grid, rank: 4, lambda: 0.1, iterations: 3 });
    expect(run.candidates).toContainEqual(alone.candidates[0]);
  });

  it("tests and publishes the winner at its own number of iterations", async () => {
    const options = { ...grid, rank: 12, lambda: 0.001, iterations: "2,30", blocks: 2, refit: false };
    const [run, alone] = [await trainOn(rows, options), await trainOn(rows, { ...options, iterations: 2 })];
    expect(run.best.rating.iterations).toBe(2);
    expect(run.test).toEqual(alone.test);
    expect(await listsOf(run)).toEqual(await listsOf(alone));
  });

  it("publishes the winner as trained on all ratings", async () => {
    const run = await trainOn(rows, grid);
    const { rank, lambda, iterations } = run.best.rating;
    expect(await listsOf(run)).toEqual(
      await listsOf(await trainOn(rows, { ...grid, rank, lambda, iterations, split: "none" })),
    );
  });
});
