// Models that know less than all: trained on liked ratings only, not refitted, or no better than popularity.
import { beforeAll, describe, expect, it } from "vitest";
import { mix, uniform } from "../../../../shared/base/hash.js";
import { bestOf, cosine, countOf, factorsOf, idsIn, ITEMS, RATINGS, ratingsBy, served, USERS } from "./support.js";

const rated = (user, item, rating, time = 1_700_000_000) => ({ user, item, rating, time });

describe("a ranking model trained on liked ratings only", () => {
  const rows = [
    ...RATINGS,
    ...USERS.slice(0, 30).map((user) => rated(user, "flop", 1)),
    ...bestOf(ITEMS, countOf, 6).map((item) => rated("grump", item, 2)),
  ];
  let model;
  beforeAll(async () => (model = await served({ likedOnly: true, top: 5 }, { rows })));

  it("offers someone who liked nothing the popular items that they have not seen", async () => {
    const list = await model.recommender.recommend("grump", { n: 12 });
    const unseen = ITEMS.filter((item) => !ratingsBy("grump", rows).some((row) => row.item === item));
    expect(list.source).toBe("popular");
    const popular = idsIn(await model.recommender.popular({ n: 100, allow: unseen }));
    const hoped = list.items.filter(({ score }) => score >= 0).map(({ item }) => item);
    expect(popular.filter((item) => hoped.includes(item))).toEqual(hoped);
    expect(hoped).not.toEqual([]);
    expect(unseen).toEqual(expect.arrayContaining(idsIn(list)));
    expect((await model.recommender.recommendFor(ratingsBy("grump", rows), { n: 12 })).source).toBe("popular");
  });

  it("turns to the rating model for an item that nobody liked, and a user who liked nothing", async () => {
    const items = await factorsOf(model.summary, "rating", "item");
    const likeness = (item) => cosine(items.flop.slice(0, 5), items[item].slice(0, 5));
    expect((await factorsOf(model.summary, "ranking", "item")).flop).toEqual([0, 0, 0, 0, 0]);
    expect(idsIn(await model.recommender.similar("flop", { n: 3 }))).toEqual(bestOf(ITEMS, likeness, 3));
    expect(idsIn(await model.recommender.similar("i0", { n: 100 }))).not.toContain("flop");
    expect((await model.recommender.similarUsers("grump")).users).toHaveLength(10);
    expect((await model.recommender.audience("flop")).users).toHaveLength(10);
  });
});

describe("a model that was not refitted", () => {
  const LATE = 1_800_000_000;
  const rows = [...RATINGS, rated("late", "i0", 5, LATE), ...USERS.map((user) => rated(user, "fresh", 5, LATE))];
  let recommender, mean;
  beforeAll(async () => {
    ({ recommender } = await served({ model: "biased", split: "time", refit: false, top: 5 }, { rows }));
    mean = (await recommender.predict("nobody", "nothing")).rating;
  });

  it("never lists a cold item, however much it was rated", async () => {
    expect(idsIn(await recommender.popular({ n: 100 })).sort()).toEqual(ITEMS.toSorted());
    expect(await recommender.rerank("u1", ["fresh"])).toMatchObject({ items: [], unknown: ["fresh"] });
    expect((await recommender.similar("fresh")).items).toEqual([]);
    expect((await recommender.audience("fresh", { keepSeen: true })).users).toEqual([]);
  });

  it("gives a cold user the popular items in order, less what they have seen", async () => {
    const list = await recommender.recommend("late", { n: 100 });
    const unseen = ITEMS.filter((item) => item !== "i0");
    expect(list.source).toBe("popular");
    expect(list.items).toEqual((await recommender.popular({ n: 100, allow: unseen })).items);
    expect(list.items[0].score).toBeGreaterThan(0);
  });

  it("marks predictions for the cold as fallbacks, alone and in bulk", async () => {
    const pairs = [...USERS, "late", "nobody"].flatMap((user) => ["i1", "fresh"].map((item) => ({ user, item })));
    const bulk = await recommender.predictMany(pairs);
    expect(bulk).toEqual(await Promise.all(pairs.map(({ user, item }) => recommender.predict(user, item))));
    for (const { user, item, source } of bulk) {
      expect(source).toBe(USERS.includes(user) && item === "i1" ? "model" : "fallback");
    }
    const [lateOld, lateFresh, nobodyOld] = bulk.slice(-4).map(({ rating }) => rating);
    expect([lateOld, lateFresh]).toEqual([nobodyOld, mean]);
    expect(lateOld).not.toBe(mean);
  });
});

it("serves popularity to everyone where no model beat it", async () => {
  // Each item has its own chance of being rated, the same for all users, so there are no tastes to find.
  const chance = (u, i) => uniform(mix(u, i)) < 0.9 / (1 + i / 4);
  const rows = USERS.flatMap((user, u) => ITEMS.filter((_, i) => chance(u, i)).map((item) => rated(user, item, 1)));
  const { recommender } = await served({ split: "random", rank: 30, lambda: 1e-4, top: 3 }, { rows });
  const list = await recommender.recommend("u1", { n: 6 });
  expect(list.source).toBe("popular");
  // All events are of one moment, so an item's two trends are its count and a thirty-second of it.
  const scoreOf = (item) => (countOf(item, rows) * 33) / 32;
  expect(list.items).toEqual(idsIn(list).map((item) => ({ item, title: `Film ${item}`, score: scoreOf(item) })));
  expect(await recommender.recommendFor(ratingsBy("u1", rows), { n: 6 })).toEqual({ ...list, user: "new" });
});
