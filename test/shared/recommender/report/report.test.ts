import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { statsRequest } from "../../../../shared/recommender/request.js";
import { renderReport } from "../../../../shared/recommender/report/report.js";
import { runKeys } from "../../../../shared/store/keys.js";
import { scratch } from "../../../support/files.js";
import { asCsv, plantedRatings } from "../../../support/ratings.js";
import { runJob, trainInto } from "../../../support/workflow.js";

const rows = plantedRatings();
const RATINGS = { "ratings.csv": asCsv(rows) };
const ONE_FIT = { model: "explicit", rank: 3, lambda: 0.1, iterations: 3 };

/** Trains, and checks what holds for every report. `text` is what a reader sees. */
async function reportOf(input, options, store = scratch(), meddling) {
  const summary = await trainInto(store, input, options, meddling);
  const page = readFileSync(`${summary.location}report.html`, "utf8");
  expect(page).not.toMatch(/NaN|Infinity|undefined|\bnull\b|\[object/);
  expect(page).not.toMatch(/<(script|img|link|iframe)|<[^>]*\s(src|href)="|url\(|@import/);
  expect(page).not.toContain(input);
  expect(page).not.toContain(store);
  const text = page
    .replace(/<style>.*<\/style>|<[^>]*>/gs, " ")
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/\s+/g, " ");
  return { summary, page, text };
}

it("shows every candidate and curve of an automatic search, with the figures, samples and stages", async () => {
  const { summary, page, text } = await reportOf(scratch(RATINGS), {});
  const { candidates, curves, test, baselines, samples, bill } = summary;
  for (const { iterations, validation } of candidates) {
    expect(text).toContain(` ${iterations} ${(validation.rmse ?? validation.ndcg).toFixed(4)} `);
  }
  expect(page.match(/class="fit /g)).toHaveLength(curves.length);
  expect(page.match(/class="fit winner"/g)).toHaveLength(2);
  const [blend, als, trending, popular] = ["blend", "als", "trending", "popular"].map((name) =>
    baselines[name].ndcg.toFixed(4),
  );
  for (const bar of [`blend ${blend}`, `ALS alone ${als}`, `trending ${trending} popular ${popular}`])
    expect(text).toContain(bar);
  for (const { signal, gain } of summary.blend.signals)
    expect(text).toMatch(new RegExp(`${signal} [+−]${Math.abs(gain).toFixed(4)}`));
  expect(text).toContain(`Model, test ${test.rmse.toFixed(4)} The mean, test ${baselines.mean.rmse.toFixed(4)}`);
  expect(text).toContain(samples[0].list.map(({ item, rating }) => `${item} ${rating.toFixed(1)}`).join(" "));
  for (const { stage, seconds } of bill.stages) expect(text).toContain(`${stage} ${seconds.toFixed(2)} s`);
  expect(text).toContain("The cost is an estimate");
  expect(text).not.toContain("Generated");
});

const withValues = (value) => ({
  "plays.csv": `user,item,plays\n${rows.map((row, i) => `${row.user},${row.item},${value(i)}\n`).join("")}`,
});
const newcomers = rows.slice(0, 100).map((row) => ({ ...row, user: `new-${row.user}`, time: 1_800_000_000 }));

it.each([
  ["a single fit", RATINGS, ONE_FIT, /One candidate/],
  [
    "no split",
    RATINGS,
    { ...ONE_FIT, split: "none" },
    /training RMSE 0\.\d+ .*Nothing was held out.*no learning curves/,
  ],
  ["no test part", RATINGS, { ...ONE_FIT, ratios: [80, 20, 0] }, /test RMSE – nothing to measure.*MAE, training/],
  [
    "one rating",
    { "r.csv": "user,item,rating\na,b,4\n" },
    { split: "none" },
    /No item is left.*1 rating from 1 user on 1 item/,
  ],
  [
    "counts without times",
    withValues((i) => Math.ceil(1e4 / (1 + (i % 500)))),
    { model: "implicit" },
    /^(?!.*RMSE).*Their most used.*without timestamps/,
  ],
  [
    "cold test ratings",
    { "r.csv": asCsv([...rows, ...newcomers]) },
    { ...ONE_FIT, split: "time" },
    /Warning\. Only .*Cold: 100 of the test ratings \(4\d\.\d%\)/,
  ],
  ["nothing but λ = 10", RATINGS, { ...ONE_FIT, lambda: 10 }, /× the error of the mean/],
])("holds up for %s", async (_, files, options, expected) => {
  expect((await reportOf(scratch(files), options)).text).toMatch(expected);
});

it("keeps a fit that is far off out of the chart, and in the table", async () => {
  const { summary, page, text } = await reportOf(scratch(RATINGS), { ...ONE_FIT, lambda: [0.1, 10] });
  const farOff = summary.candidates.find(({ lambda }) => lambda === 10).validation.rmse;
  const ticks = [...page.matchAll(/class="end"[^>]*>([\d.]+)/g)].map(([, tick]) => Number(tick));
  expect(ticks.at(-1)).toBeLessThan(farOff / 2);
  expect(text).toContain("Too far off to draw: 1 fit");
  expect(text).toContain(farOff.toFixed(4));
});

it("headlines popularity's figure where popularity is served", async () => {
  const { summary } = await reportOf(scratch(RATINGS), ONE_FIT);
  const headline = /<strong>(.*?)<\/strong>\s*<p>popular items are served/;
  const [, figure] = headline.exec(renderReport({ ...summary, serves: "popular" }));
  expect(figure).toBe(summary.baselines.popular.ndcg.toFixed(3));
});

it("gives a genre one colour in a history and a list, and another genre another", async () => {
  const { summary } = await reportOf(scratch(RATINGS), ONE_FIT);
  const entry = (genre) => ({ item: "a", genres: [genre], rating: 4, score: 4 });
  const samples = [{ user: "u", ratings: 2, history: [entry("Noir"), entry("<War>")], list: [entry("<War>")] }];
  const tags = [...renderReport({ ...summary, samples }).matchAll(/--hue: ([\d.]+)"><bdi>(.*?)</g)];
  expect(tags.map(([, , genre]) => genre)).toEqual(["Noir", "&#60;War&#62;", "&#60;War&#62;"]);
  expect(tags.map(([, hue]) => hue === tags[2][1])).toEqual([false, true, true]);
});

it("keeps hostile titles, ids, file names and messages as text, and folders to itself", async () => {
  const hostile = `</td>'"><script>alert(1)</script><img src=x>`;
  const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
  const renamed = rows.map((row) => ({ ...row, user: quoted(`${hostile}${"x".repeat(90)}${row.user}`) }));
  const titles = [...new Set(rows.map(({ item }) => `${item},${quoted(hostile + item)},<script>\n`))];
  const folder = scratch({
    "<script>.csv": `${asCsv(renamed)}u1,i1,<script>,1\n`,
    "titles.csv": `item,title,genres\n${titles.join("")}`,
  });
  const options = { ...ONE_FIT, maxBadRows: 1, items: join(folder, "titles.csv") };
  const { summary, page, text } = await reportOf(join(folder, "<script>.csv"), options);
  expect(text).toContain(hostile + summary.samples[0].list[0].item);
  expect(text).toContain(`User ${hostile}`);
  expect(text).toMatch(/<script>\.csv line \d+: the rating "<script>".* rejects\.csv/);
  expect(page).not.toContain(folder);
});

it("is written for a withheld run too, and says why", async () => {
  const [input, store] = [scratch(RATINGS), scratch()];
  await trainInto(store, input, ONE_FIT);
  writeFileSync(join(input, "ratings.csv"), asCsv(rows.slice(0, 500)));
  const { runId } = await trainInto(store, input, ONE_FIT);
  const page = readFileSync(join(store, runKeys(runId).report), "utf8");
  expect(page).toMatch(/Not published,<\/b> because it is clearly worse .* the number of ratings fell/);
});

it("costs a run neither its summary nor its publication when it cannot be drawn", async () => {
  const store = scratch();
  const around = (stage, { runId }, call) => {
    if (stage !== "Publish") return call();
    const file = join(store, runKeys(runId).outcome);
    writeFileSync(file, readFileSync(file, "utf8").replace('"curves":', '"lost":'));
    return call();
  };
  const summary = await trainInto(store, scratch(RATINGS), ONE_FIT, { around });
  expect(summary.published).toBe(true);
  expect(summary.messages.at(-1)).toEqual({ level: "warning", text: expect.stringContaining("could not be drawn") });
  expect(readFileSync(`${summary.location}report.html`, "utf8")).toContain("summary.json");
});

it("is not written for other jobs", async () => {
  const { location } = await runJob(scratch(), statsRequest(scratch(RATINGS), {}));
  expect(["summary.json", "report.html"].map((name) => existsSync(location + name))).toEqual([true, false]);
});
