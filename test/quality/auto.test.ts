import { describe, expect, it } from "vitest";
import { DATA } from "../support/files.js";
import { MOD10, train } from "../support/public-data.js";

describe.skipIf(!DATA)("with no options", () => {
  it("MovieLens 1M reaches NDCG@10 0.326 and RMSE 0.864", async () => {
    const { test } = await train("ml-1m", MOD10);
    expect(test.ndcg).toBeGreaterThanOrEqual(0.326);
    expect(test.rmse).toBeLessThanOrEqual(0.864);
  });

  it.each([
    ["ml-100k", "stars"],
    ["ml-latest-small", "stars"],
    ["lastfm", "counts"],
  ])("%s is read as %s, and beats its baselines", async (set, feedback) => {
    const { data, serves, test, baselines } = await train(set);
    expect([data.feedback, serves]).toEqual([feedback, "model"]);
    expect(test.ndcg).toBeGreaterThan(1.3 * baselines.popular.ndcg);
    if (set === "lastfm") expect(test.ndcg).toBeGreaterThan(0.226);
    if (feedback === "stars") expect(test.rmse).toBeLessThan(0.9 * baselines.mean.rmse);
  });
});
