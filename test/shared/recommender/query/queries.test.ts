import { beforeAll, expect, it } from "vitest";
import { InputError } from "../../../../shared/recommender/query/client.js";
import { bestOf, cosine, dot, factorsOf, genreOf, idsIn, ITEMS, RATINGS, ratingsBy, served, USERS } from "./support.js";

let recommender, users, items;
const withoutBias = (row) => row.slice(0, -1);
const MEAN = RATINGS.reduce((total, { rating }) => total + rating, 0) / RATINGS.length;
const scoreOf = (user, item) =>
  MEAN + users[user].at(-1) + items[item].at(-1) + dot(withoutBias(users[user]), withoutBias(items[item]));

beforeAll(async () => {
  const model = await served({ model: "biased", lambda: 0.3, top: 4, blocks: 3 });
  recommender = model.recommender;
  [users, items] = [await factorsOf(model.summary, "rating", "user"), await factorsOf(model.summary, "rating", "item")];
});

it("lists similar items by cosine, past the stored ones and through filters", async () => {
  const likeness = (item) => cosine(withoutBias(items.i5), withoutBias(items[item]));
  const others = ITEMS.filter((item) => item !== "i5");
  const all = await recommender.similar("i5", { n: 100 });
  expect(all).toMatchObject({ item: "i5", title: "Film i5" });
  expect(all.items).toMatchObject(
    bestOf(others, likeness).map((item) => ({ item, score: expect.closeTo(likeness(item), 5) })),
  );
  const comedies = idsIn(all).filter((item) => genreOf(item) === "Comedy");
  expect(idsIn(await recommender.similar("i5", { n: 3, genres: ["comedy"] }))).toEqual(comedies.slice(0, 3));
});

it("points to the title search for an unknown item, and refuses an unknown user's neighbours", async () => {
  await expect(recommender.similar("Film i5")).rejects.toThrow('halfstep find "Film i5"');
  await expect(recommender.audience("nothing")).rejects.toThrow(InputError);
  await expect(recommender.similarUsers("nobody")).rejects.toThrow('no user with the id "nobody"');
});

it("predicts every pair in order, within the scale", async () => {
  const pairs = ITEMS.flatMap((item) => USERS.map((user) => ({ user, item })));
  const predictions = await recommender.predictMany(pairs);
  const expected = ({ user, item }) => Math.min(5, Math.max(1, scoreOf(user, item)));
  expect(predictions.map(({ user, item }) => ({ user, item }))).toEqual(pairs);
  expect(Math.max(...predictions.map((pair) => Math.abs(pair.rating - expected(pair))))).toBeLessThan(1e-5);
  expect(await recommender.predictMany([])).toEqual([]);
});

it("falls back on the mean and the bias of whichever it knows", async () => {
  const fallback = (rating) => ({ source: "fallback", rating: expect.closeTo(rating, 5) });
  expect(await recommender.predict("u1", "nothing")).toMatchObject(fallback(MEAN + users.u1.at(-1)));
  expect(await recommender.predict("nobody", "i1")).toMatchObject(fallback(MEAN + items.i1.at(-1)));
  expect(await recommender.predict("nobody", "nothing")).toMatchObject(fallback(MEAN));
});

it("gives a ranking model's score, marked as a preference, where there is no rating model", async () => {
  const { recommender: ranker } = await served({ model: "implicit" });
  const [{ item, score }] = (await ranker.recommend("u1")).items;
  const rating = expect.closeTo(score, 5);
  expect(await ranker.predict("u1", item)).toEqual({ user: "u1", item, rating, source: "model", preference: true });
});

it.each([false, true])("finds the best users for an item across blocks, with keepSeen %s", async (keepSeen) => {
  const eligible = USERS.filter((user) => keepSeen || !ratingsBy(user).some(({ item }) => item === "i7"));
  const expected = bestOf(eligible, (user) => scoreOf(user, "i7"), 15).map((user) => ({
    user,
    score: expect.closeTo(scoreOf(user, "i7"), 5),
    rating: expect.closeTo(Math.min(5, scoreOf(user, "i7")), 5),
  }));
  expect((await recommender.audience("i7", { n: 15, keepSeen })).users).toEqual(expected);
});

it("finds similar users by cosine across blocks", async () => {
  const likeness = (user) => cosine(withoutBias(users.u9), withoutBias(users[user]));
  const others = USERS.filter((user) => user !== "u9");
  const expected = bestOf(others, likeness, 10).map((user) => ({ user, score: expect.closeTo(likeness(user), 5) }));
  expect(await recommender.similarUsers("u9")).toEqual({ user: "u9", users: expected });
});

it("gives a user's whole history, the highest rating first", async () => {
  const own = ratingsBy("u3").map(({ item, rating }) => ({ item, title: `Film ${item}`, rating }));
  const history = await recommender.history("u3");
  expect(history.items).toEqual(expect.arrayContaining(own));
  expect(history.items.map(({ rating }) => rating)).toEqual(
    own
      .map(({ rating }) => rating)
      .sort()
      .reverse(),
  );
  expect(await recommender.history("u3", { n: 2 })).toEqual({
    user: "u3",
    ratings: own.length,
    items: history.items.slice(0, 2),
  });
  expect(await recommender.history("nobody")).toEqual({ user: "nobody", ratings: 0, items: [] });
});
