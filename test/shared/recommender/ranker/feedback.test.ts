// Dislikes, amounts, returns and repeats, from the rows to the lists.
import { describe, expect, it } from "vitest";
import { range } from "../../../../shared/base/arrays.js";
import { plantedRatings } from "../../../support/ratings.js";
import { ratingsOf } from "../../../support/runs.js";
import { chance, DAY, idsIn, said, shelfOf, shelves, START, took, trained } from "./support.js";

const topShelves = async (list) => [
  ...new Set(
    idsIn(await list)
      .slice(0, 4)
      .map(shelfOf),
  ),
];

describe("low stars", () => {
  const rows = [
    ...shelves((u, i) => ({ rating: 3 + Math.floor(3 * chance(u, i, 2)) })),
    ...range(150).map((u) => ({ user: `u${u}`, item: "flop", rating: 1, time: START + 100 * DAY })),
    ...took("hater", "horror", 8, { rating: 1 }),
    ...took("hater", "comedy", 2, { rating: 5 }),
  ];

  it.each([1, 2, 3])("pull nothing in, in training, fold-in or popularity, with seed %d", async (seed) => {
    const { recommender, candidates } = await trained(rows, { seed });
    for (const { model, minValue } of candidates) if (model === "ranking") expect(minValue).toBeGreaterThanOrEqual(3);
    expect(await topShelves(recommender.recommend("hater"))).toEqual(["comedy"]);
    expect(await topShelves(recommender.recommendFor(rows.filter(({ user }) => user === "hater")))).toEqual(["comedy"]);
    expect(idsIn(await recommender.recommend("nobody", { n: 100 })).at(-1)).toBe("flop");
  });

  it("put what a user is expected to hate last", async () => {
    // Users rate the items of other tastes 1 or 2.
    const { recommender } = await trained(plantedRatings({ users: 200 }), { rank: 3 });
    const { items } = await recommender.recommend("u1", { n: 100 });
    const hated = items.filter(({ rating }) => rating < 2.4);
    expect(hated.length).toBeGreaterThan(20);
    expect(items.slice(-hated.length)).toEqual(hated);
    expect(hated.every(({ score }) => score < 0)).toBe(true);
  });

  it("keep their scale despite a stray value", async () => {
    const run = await trained([...rows, { user: "u0", item: "comedy1", rating: 999, time: START }]);
    expect(run).toMatchObject({
      like: 3.75,
      data: { feedback: "stars" },
      test: { rmse: expect.toSatisfy((rmse) => rmse < 1.5) },
    });
  });
});

it("lets a dislike stand, however often the item was viewed", async () => {
  const views = range(8).flatMap(() => took("hater", "horror", 8, { event: "view" }));
  const rows = [
    ...shelves(() => ({ event: "purchase" })),
    ...views,
    ...took("hater", "horror", 8, { event: "dislike" }),
    ...views,
    ...took("hater", "comedy", 2, { event: "purchase" }),
  ];
  for (const options of [{}, { repeats: true }, { model: "ranking" }]) {
    const { recommender } = await trained(rows, { rank: 3, ...options });
    expect(await topShelves(recommender.recommend("hater"))).toEqual(["comedy"]);
  }
});

it("adds up a newcomer's amounts, so that a return only reduces one", async () => {
  const { recommender } = await trained(
    shelves((u, i) => ({ quantity: 1 + ((u + i) % 7) })),
    { model: "implicit", rank: 3 },
  );
  const bought = (...amounts) => recommender.recommendFor(amounts.map((rating) => ({ item: "scifi1", rating })));
  expect(await bought(5, -1)).toEqual(await bought(4));
});

it("gives each user the shelf that they played most", async () => {
  const rows = [
    ...shelves((u, i) => ({ plays: Math.ceil(chance(u, i, 2) ** -1) })),
    ...[took("scifan", "scifi", 4, { plays: 500 }), took("scifan", "horror", 4, { plays: 1 })].flat(),
    ...[took("horrorfan", "scifi", 4, { plays: 1 }), took("horrorfan", "horror", 4, { plays: 500 })].flat(),
  ];
  const { recommender, candidates } = await trained(rows, { rank: 3, split: "random" });
  expect(new Set(candidates.map(({ amountPower }) => amountPower))).toEqual(new Set([0.5, 1, 2]));
  expect(await topShelves(recommender.recommend("scifan"))).toEqual(["scifi"]);
  expect(await topShelves(recommender.recommend("horrorfan"))).toEqual(["horror"]);
});

it("takes a return off the amount, and what was all sent back is no like", async () => {
  const rows = [
    ...shelves((u, i) => ({ quantity: 1 + (i % 4) })),
    ...[took("buyer", "horror", 6, { quantity: 3 }), took("buyer", "horror", 6, { quantity: -3 })].flat(),
    ...[took("buyer", "comedy", 2, { quantity: 5 }), took("buyer", "comedy", 2, { quantity: -1 })].flat(),
  ];
  const { recommender } = await trained(rows, { repeats: true });
  expect((await recommender.history("buyer")).items.map(({ rating }) => rating)).toEqual([4, 4, 0, 0, 0, 0, 0, 0]);
  expect(await topShelves(recommender.recommend("buyer"))).toEqual(["comedy"]);
});

describe("events are split before they are merged", () => {
  const first = shelves(() => ({ quantity: 2 }));
  const later = (quantity) =>
    first.filter((_, i) => i % 3 === 0).map((row) => ({ ...row, quantity, time: row.time + 200 * DAY }));

  it("so an old purchase is no discovery, and the figures say so", async () => {
    const run = await trained([...first, ...later(1)], { split: "time" });
    expect(run.test).toMatchObject({ users: 0, ndcg: null });
    expect(said(run)).toMatch(/All \d+ test ratings are for items that their users already had.*--repeats/);
  });

  it.each(["sum", "latest", "mean", "max"])("so nothing after the cut changes training, by %s", async (duplicates) => {
    const options = { split: "time", ratios: "70,15,15", model: "implicit", duplicates, refit: false };
    const [few, many] = [
      await trained([...first, ...later(1)], options),
      await trained([...first, ...later(90)], options),
    ];
    const before = async (run) => (await ratingsOf(run)).filter(({ split }) => split === "train");
    expect(new Set((await before(few)).map(({ rating }) => rating))).toEqual(new Set([2]));
    expect(await before(many)).toEqual(await before(few));
    const { item, user } = later(1)[0];
    const merged = { sum: 92, latest: 90, mean: 46, max: 90 }[duplicates];
    expect((await many.recommender.history(user)).items).toContainEqual({ item, rating: merged });
  });
});

it("does not offer items of one rating as similar, unless a filter asks for them", async () => {
  const niche = ["collector", "u0", "u3", "u6", "u9"].map((user) => ({ user, item: "niche", time: START }));
  const { recommender } = await trained([...shelves(), ...niche, ...took("collector", "obscure", 15, {})], {
    rank: 16,
  });
  expect(await topShelves(recommender.similar("niche"))).toEqual(["scifi"]);
  expect(idsIn(await recommender.similar("niche", { n: 100 }))).not.toContain("obscure0");
  expect(idsIn(await recommender.similar("niche", { n: 100, minRatings: 1 }))).toContain("obscure0");
});

it("finds 31001.0 by 31001, as a user and as an item", async () => {
  const rows = shelves().map((row) => ({
    ...row,
    user: `${row.user.slice(1)}.0`,
    item: row.item.replace("scifi", "9") + ".0",
  }));
  const { recommender } = await trained(rows, { model: "ranking" });
  expect((await recommender.recommend(3)).items).toEqual((await recommender.recommend("3.0")).items);
  const predictions = await recommender.predictMany(range(40).map((user) => ({ user, item: 91 })));
  expect(new Set(predictions.map(({ source }) => source))).toEqual(new Set(["model"]));
});
