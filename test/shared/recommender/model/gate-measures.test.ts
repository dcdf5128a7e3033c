import { describe, expect, it } from "vitest";
import { compareMeasures, measuresOf } from "../../../../shared/recommender/model/gate-measures.js";

const scored = ([score, baseline, noise = 0.002, count = 5000]) => ({ score, baseline, noise, count });

/** `lists` and `rating` are a score and its baseline's, and then perhaps the noise and the count. */
function night({ lists, rating, ratings = 1000, split = "time", k = 10 }) {
  const scores = { lists: lists && scored(lists), rating: rating && scored(rating) };
  return measuresOf(scores, { data: { ratings }, split: { name: split } }, { k });
}

const faults = (live, run, allowances) =>
  compareMeasures(night(run), Array.isArray(live) ? live : night(live), {
    uncounted: 0,
    predictsRatings: true,
    ...allowances,
  });

const LISTS = { lists: [0.15, 0.1] };
const RATING = { rating: [0.85, 1.1] };

it.each([
  ["a quarter of the ratings gone", {}, { ratings: 749 }, /ratings fell from 1,000 to 749/],
  ["lists 10% worse than popularity", LISTS, { lists: [0.09, 0.1] }, /worse than popularity.* 1.50 to 0.90/],
  ["those, in noise as large", { lists: [0.15, 0.1, 0.01] }, { lists: [0.09, 0.1, 0.01] }, /worse than popularity/],
  ["those, after a tie", { lists: [0.1, 0.1] }, { lists: [0.09, 0.1] }, /worse than popularity/],
  ["those, on another split", LISTS, { lists: [0.09, 0.1], split: "user-time" }, /worse than popularity/],
  ["lists that only tie, on an easier split", LISTS, { lists: [0.02, 0.02, 0], split: "user-time" }, /1.50 to 1.00/],
  ["lists that lost half their lead", LISTS, { lists: [0.125, 0.1] }, /NDCG.* fell from 1.50 to 1.25/],
  ["lists that collapsed along with popularity", LISTS, { lists: [0.01, 0.01] }, /NDCG.* fell/],
  ["weak lists that collapsed", { lists: [0.05, 0.17] }, { lists: [0.01, 0.17] }, /NDCG.* fell/],
  ["an RMSE 16% higher", RATING, { rating: [0.985, 1.1] }, /RMSE.* fell from 1.29 to 1.12/],
  ["an RMSE above the mean's", { rating: [1.07, 1.1] }, { rating: [1.2, 1.1] }, /worse than the mean/],
  ["an NDCG that vanished", LISTS, {}, /NDCG could not be measured/],
  ["an NDCG of a few users", LISTS, { lists: [0.2, 0.1, 0.1, 5] }, /NDCG could not be measured/],
  ["an RMSE that vanished, along with the split", RATING, { split: "none" }, /RMSE could not be measured/],
])("stops %s", (_, live, run, reason) => {
  expect(faults(live, run)).toEqual([expect.stringMatching(reason)]);
});

it.each([
  ["somewhat fewer ratings", {}, { ratings: 750 }],
  ["the same lists on a night when popularity does well", LISTS, { lists: [0.15, 0.149] }],
  ["a night that is harder for both", LISTS, { lists: [0.075, 0.05] }],
  ["lists that lost a third of their lead", LISTS, { lists: [0.134, 0.1] }],
  ["a small lead lost to drift", { lists: [0.105, 0.1, 0] }, { lists: [0.1, 0.1, 0] }],
  ["a fall in NDCG within the noise", { lists: [0.15, 0.1, 0.03] }, { lists: [0.09, 0.1, 0.03] }],
  ["noise, after popularity scored nothing", { lists: [0.01, 0, 0.01] }, { lists: [0.005, 0.01, 0.01] }],
  ["weak lists that stay so", { lists: [0.05, 0.17] }, { lists: [0.045, 0.17] }],
  ["an RMSE 14% higher", RATING, { rating: [0.969, 1.1] }],
  ["a rise in RMSE within the noise", { rating: [0.85, 1.1, 0.06] }, { rating: [0.985, 1.1, 0.06] }],
  [
    "a smaller lead on another split",
    { ...LISTS, ...RATING },
    { lists: [0.11, 0.1], rating: [1.05, 1.1], split: "random" },
  ],
  ["a tie, once the split is by time", { ...LISTS, split: "user-time" }, { lists: [0.1, 0.1, 0] }],
  ["a tie on another split, in noise that would hide a lead", LISTS, { lists: [0.1, 0.1, 0.03], split: "random" }],
  ["a smaller lead in shorter lists", LISTS, { lists: [0.11, 0.1], k: 3 }],
  ["a count that dips below what is enough", { lists: [0.15, 0.1, 0.02, 51] }, { lists: [0.15, 0.1, 0.02, 49] }],
  ["the loss of a metric that had too few users", { lists: [0.15, 0.1, 0.02, 30] }, {}],
  ["a metric that is new", {}, { lists: [0.01, 0.1] }],
])("passes %s", (_, live, run) => {
  expect(faults(live, run)).toEqual([]);
});

it("expects no RMSE of a run that was not meant to predict ratings", () => {
  expect(faults({ ...LISTS, ...RATING }, LISTS, { predictsRatings: false })).toEqual([]);
});

describe("against measures as the first release stored them", () => {
  const RELEASED = [
    { what: "the number of ratings", value: 1000, floor: 0.75 },
    { what: "the mean's validation RMSE divided by the model's", floor: 0.87, basis: "user-time", value: 1.3 },
    { what: "the lists' validation NDCG divided by popularity's", floor: 0.6, basis: "user-time,10,", value: 2 },
  ];

  it("passes a night that has another split and leaves guests out", () => {
    expect(faults(RELEASED, { lists: [0.11, 0.1], rating: [1, 1.1], ratings: 700 }, { uncounted: 300 })).toEqual([]);
  });

  it("still sees a fall, and a metric that has vanished", () => {
    expect(faults(RELEASED, { lists: [0.11, 0.1], split: "user-time" })).toEqual([
      expect.stringMatching(/RMSE could not be measured/),
      expect.stringMatching(/NDCG.* fell from 2.00 to 1.10/),
    ]);
  });
});
