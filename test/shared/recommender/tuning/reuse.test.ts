import { writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { asCsv, plantedRatings } from "../../../support/ratings.js";
import { listsOf, workspace } from "../../../support/runs.js";
import { trainInto } from "../../../support/workflow.js";

const ratings = (users) => plantedRatings({ users, items: 45 });
const OPTIONS = { rank: "2,4", split: "random", force: true };

it("reuses the live run's settings until there is a reason to search, and says which it did", async () => {
  const { store, input } = workspace(ratings(100));
  const night = async (rows, options) => {
    writeFileSync(input, asCsv(rows));
    return trainInto(store, input, { ...OPTIONS, ...options });
  };
  const first = await night(ratings(100));
  expect(first.tuning).toMatchObject({ searched: true, because: "no live run has searched on this input" });

  const again = await night(ratings(100), { keep: 9 });
  expect([again.tuning.searched, again.candidates.length]).toEqual([false, 2]);
  expect(again.messages.map(({ text }) => text)).toContain(
    `Reusing the settings that run ${first.runId} found (--retune searches again)`,
  );
  expect(await listsOf(again)).toEqual(await listsOf(first));

  // Growth counts from the last search, not from the night before.
  expect((await night(ratings(115))).tuning).toMatchObject({ searched: false, lastSearch: { runId: first.runId } });
  expect((await night(ratings(130))).tuning.because).toMatch(/grown by a quarter/);
  expect((await night(ratings(130), { retune: true })).tuning.because).toMatch(/--retune/);

  const noise = ratings(130).map((row) => ({ ...row, rating: 1 + (row.time % 5) }));
  const fallen = await night(noise);
  expect(fallen.tuning).toMatchObject({ searched: true, because: expect.stringMatching(/worse on validation/) });
  expect(fallen.candidates.length).toBeGreaterThan(2);
  expect((await night(noise, { k: 5 })).tuning.because).toMatch(/options have changed/);
});

it("always trains the whole grid of a named model", async () => {
  const { store, input } = workspace(ratings(50));
  const grid = { model: "explicit", rank: "2,4", iterations: 2 };
  await trainInto(store, input, grid);
  expect((await trainInto(store, input, grid)).candidates).toHaveLength(2);
});
