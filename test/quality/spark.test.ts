// Figures that Spark MLlib published, on public data.
import { describe, expect, it } from "vitest";
import { halfstep } from "../support/command.js";
import { query, tableOf } from "../support/duckdb.js";
import { DATA } from "../support/files.js";
import { MOD10, train } from "../support/public-data.js";

describe.skipIf(!DATA)("Spark's figures", () => {
  it("MovieLens 1M: the grid, the winner, and ten titled films that the user has not rated", async () => {
    const run = await train("ml-1m", `--model explicit ${MOD10} --rank 8,12 --lambda 0.1,10 --iterations 10,20`);
    expect(run).toMatchObject({
      data: { ratings: 1_000_209, users: 6040, items: 3706 },
      split: { train: 602_241, validation: 198_919, test: 199_049 },
      test: { cold: 48 },
      best: { rating: { rank: 12, lambda: 0.1, iterations: 10 } },
    });
    const spark = [0.8681, 0.8689, 3.7559, 3.7559, 0.8664, 0.8675, 3.7559, 3.7559, 0.8652];
    const ours = [...run.candidates.map(({ validation }) => validation.rmse), run.test.rmse];
    spark.forEach((rmse, i) => expect(Math.abs(ours[i] - rmse)).toBeLessThan(0.002));
    expect(1 - run.test.rmse / run.baselines.mean.rmse).toBeCloseTo(0.223, 2);
    expect(run.baselines.popular.ndcg).toBeCloseTo(0.172, 3);

    const rated = (await query(`select item from ${tableOf(run, "ratings")} where "user" = '2333'`)).map(
      ({ item }) => item,
    );
    const { items } = (await halfstep(["recommend", 2333, "--store", run.store, "--json"])).json;
    expect(items.filter(({ item, title }) => title && !rated.includes(item))).toHaveLength(10);
    expect(await query(`select title from ${tableOf(run, "items")} where item = '73'`)).toEqual([
      { title: expect.stringContaining("Misérables") },
    ]);
  });

  it("MovieLens 100K: the training error at rank 50, in 1 block and in 7", async () => {
    const flags = "--model explicit --rank 50 --lambda 0.01 --iterations 10 --split none --like 1";
    const [one, seven] = [await train("ml-100k", `${flags} --blocks 1`), await train("ml-100k", `${flags} --blocks 7`)];
    expect(Math.abs(one.train.rmse - 0.287)).toBeLessThan(0.004);
    expect(Math.abs(one.train.rmse - seven.train.rmse)).toBeLessThan(0.0001);
    expect(Math.abs(one.train.fullMap - 0.18)).toBeLessThan(0.015);
  });
});
