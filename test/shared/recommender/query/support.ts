import { join } from "node:path";
import { expect } from "vitest";
import { openRecommender } from "../../../../shared/recommender/query/client.js";
import { openStore } from "../../../../shared/store/open.js";
import { query, tableOf } from "../../../support/duckdb.js";
import { scratch } from "../../../support/files.js";
import { asCsv, plantedRatings } from "../../../support/ratings.js";
import { trainInto } from "../../../support/workflow.js";

export const RATINGS = plantedRatings();
export const ITEMS = [...new Set(RATINGS.map(({ item }) => item))];
export const USERS = [...new Set(RATINGS.map(({ user }) => user))];

export const numberOf = (id) => Number(id.slice(1));
export const genreOf = (item) => ["Comedy", "Drama", "Sci-Fi"][numberOf(item) % 3];
export const ratingsBy = (user, rows = RATINGS) => rows.filter((row) => row.user === user);
export const countOf = (item, rows = RATINGS) => rows.filter((row) => row.item === item).length;
export const idsIn = ({ items }) => items.map(({ item }) => item);

const CATALOGUE = `item,title,genres\n${ITEMS.map((item) => `${item},Film ${item},${genreOf(item)}${numberOf(item) < 9 ? "|Short" : ""}\n`).join("")}`;

/** Trains on the rows, and opens the result. Without a `model` there are two: one ranks and one rates. */
export async function served(options = {}, { rows = RATINGS, catalogue = CATALOGUE, store = scratch() } = {}) {
  const folder = scratch({ "ratings.csv": asCsv(rows), "titles.csv": catalogue });
  const settings = { rank: 5, iterations: 4, items: join(folder, "titles.csv"), ...options };
  const summary = await trainInto(store, join(folder, "ratings.csv"), settings);
  return { store, summary, recommender: await openRecommender(store) };
}

/** A role's factors by id, as DuckDB reads them from the run's tables. */
export async function factorsOf(summary, role, kind) {
  const rows = await query(`SELECT * FROM ${tableOf(summary, `${role}_${kind}_factors`)}`);
  return Object.fromEntries(rows.map((row) => [row[kind], row.factors]));
}

export const dot = (a, b) => a.reduce((total, value, k) => total + value * b[k], 0);
export const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));

/** The ids from the highest score down. */
export const bestOf = (ids, score, n) => ids.toSorted((a, b) => score(b) - score(a)).slice(0, n);

export function expectSameList(actual, expected, digits = 4) {
  const near = (value) => expect.closeTo(value, digits);
  const loosely = ({ score, rating, ...rest }) => ({
    ...rest,
    score: near(score),
    ...(rating !== undefined && { rating: near(rating) }),
  });
  expect(actual.items).toEqual(expected.items.map(loosely));
}

/** A store that notes its reads, and lets `before(key)` delay or fail them. */
export async function watched(location) {
  const inner = await openStore(location);
  const watch = { reads: [], before: () => undefined };
  async function get(key, options) {
    await watch.before(key);
    const object = await inner.get(key, options);
    watch.reads.push({ key, ranged: options?.range !== undefined, bytes: object.bytes.length });
    return object;
  }
  return Object.assign(watch, { store: { location: inner.location, get } });
}

/** The items that are liked now, by their definition, and the score of each. */
export function likedNow(rows = RATINGS) {
  const age = ({ time }) => rows.filter((row) => row.time > time).length / rows.length;
  const likes = (item) => rows.filter((row) => row.item === item && row.rating >= 4);
  return (item) => likes(item).reduce((total, row) => total + 0.5 ** (128 * age(row)) + 0.5 ** (16 * age(row)) / 32, 0);
}
