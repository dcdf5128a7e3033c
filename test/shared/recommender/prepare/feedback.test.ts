import { describe, expect, it } from "vitest";
import { range } from "../../../../shared/base/arrays.js";
import { valueKindOf } from "../../../../shared/input/column-names.js";
import { detectFeedback, starRangeOf } from "../../../../shared/recommender/prepare/feedback.js";
import { statsRequest } from "../../../../shared/recommender/request.js";
import { scratch } from "../../../support/files.js";
import { runJob } from "../../../support/workflow.js";

const histogram = (counts) =>
  Object.entries(counts)
    .map(([value, rows]) => [Number(value), rows])
    .sort(([a], [b]) => a - b);
const STARS = { 1: 400, 2: 900, 3: 2100, 4: 2800, 5: 1800 };
const WEIGHTS = { 1: 3600, 3: 2000, 5: 1400 };

describe("the kind of feedback", () => {
  it.each([
    ["stars", "rating", { ...STARS, 999: 1 }, 0],
    ["stars", undefined, { ...STARS, 1_700_000_000: 3 }, 0],
    ["stars", undefined, STARS, 0.5],
    ["stars", "rating", WEIGHTS, 0.6],
    ["stars", "rating", { 1: 900, 2: 50, 5: 50 }, 0],
    ["stars", "value", WEIGHTS, 0],
    ["counts", "value", WEIGHTS, 0.6],
    ["counts", "weight", WEIGHTS, 0],
    ["counts", "OrderQty", STARS, 0],
    ["counts", "play_count", STARS, 0],
    ["counts", "rating", { 1: 50, 4: 30, 300: 15, 9000: 5 }, 0],
    ["counts", undefined, { 1: 9000, 2: 10, 3: 2 }, 0],
    ["clicks", "clicks", { 0: 60, 1: 20 }, 0],
    ["clicks", undefined, { 0: 60, 1: 20 }, 0],
    ["stars", "liked", { 0: 60, 1: 20 }, 0],
    ["stars", undefined, { "-1": 60, 1: 20 }, 0.5],
  ])("is %s for a column named %s of %j, with repeats of %s", (feedback, name, counts, repeats) => {
    expect(detectFeedback(histogram(counts), { name, kind: valueKindOf(name), repeats }).feedback).toBe(feedback);
  });

  it.each([
    [{ ...STARS, 10: 1 }, 1, 5],
    [{ ...STARS, "-1": 2, 999: 1 }, 1, 5],
    [{ ...STARS, 99: 900 }, 1, 5],
    [{ ...STARS, "-1": 900 }, 1, 5],
    [{ 0.5: 1, 3: 900, 4: 900, 5: 1 }, 0.5, 5],
    [{ ...STARS, 8: 500, 10: 2 }, 1, 10],
    [{ "-9.5": 50, 0: 50, 10: 50 }, -9.5, 10],
    [{ "-1": 1, 1: 900 }, -1, 1],
    [{ 2: 1, 10: 1 }, 2, 10],
  ])("has for %j a scale of %s to %s", (counts, min, max) => {
    expect(starRangeOf(histogram(counts))).toEqual({ min, max });
  });
});

describe("in a run", () => {
  async function statsOf(header, rows) {
    const input = scratch({ "log.csv": `${header}\n${rows.join("\n")}\n` });
    const summary = await runJob(scratch(), statsRequest(input, {}));
    return { ...summary, said: summary.messages.map(({ text }) => text).join("\n") };
  }

  it("names the rows that lie off the scale", async () => {
    const rows = range(600).map((at) => `${at % 30},${at},${{ 100: 999, 400: 10 }[at] ?? 1 + (at % 5)}`);
    const { feedback, said } = await statsOf("user,item,rating", rows);
    expect(feedback).toBe("stars");
    expect(said).toContain(
      "scale of 1 to 5 count as its nearer end: 2 rows (log.csv line 102: 999; log.csv line 402: 10)",
    );
  });

  it("takes frequent repeats for amounts", async () => {
    const rows = range(600).map((at) => `${at % 20},${Math.floor(at / 60)},${[1, 1, 3, 5, 1, 3, 1][at % 7]}`);
    expect(await statsOf("user,item,value", rows)).toMatchObject({ feedback: "counts", ratings: 200 });
  });

  it("joins the log's titles and the catalogue's genres, however the ids are spelt", async () => {
    const input = scratch({
      "orders.csv": "user,sku,Description\n1,7.0,TIN\n2,7.0,TIN\n",
      "items.csv": "id,genres\n7,A\n",
    });
    const { topItems, messages } = await runJob(scratch(), statsRequest(input, {}));
    expect(topItems).toMatchObject([{ item: "7.0", title: "TIN" }]);
    expect(messages.filter(({ level }) => level === "warning")).toEqual([]);
  });
});
