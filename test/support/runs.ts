import { join } from "node:path";
import { expect } from "vitest";
import { openRecommender } from "../../shared/recommender/query/client.js";
import { query, tableOf } from "./duckdb.js";
import { scratch } from "./files.js";
import { asCsv, plantedRatings } from "./ratings.js";
import { trainInto } from "./workflow.js";

/** Few enough iterations and factors for a test that is not about quality. */
export const QUICK = { model: "explicit", rank: 3, iterations: 2 };

/** A ratings file, and beside it the place for a store. */
export function workspace(rows = plantedRatings()) {
  const folder = scratch({ "ratings.csv": typeof rows === "string" ? rows : asCsv(rows) });
  return { input: join(folder, "ratings.csv"), store: join(folder, "store"), folder };
}

export async function trainOn(rows, options, meddling) {
  const { store, input } = workspace(rows);
  return { store, input, ...(await trainInto(store, input, options, meddling)) };
}

const usualRuns = new Map();

/** A run on the usual ratings, made once for all of a file's tests, which must leave its store as it is. */
export function usualRun(options) {
  const name = JSON.stringify([expect.getState().testPath, options]);
  if (!usualRuns.has(name)) usualRuns.set(name, trainOn(undefined, options));
  return usualRuns.get(name);
}

export const ratingsOf = (summary) => query(`select * from ${tableOf(summary, "ratings")} order by "user", item`);
export const listsOf = (summary) => query(`select * from ${tableOf(summary, "recommendations")} order by "user", rank`);

/** A map from id to factors. */
export async function factorsOf(summary, role, kind) {
  const rows = await query(`select * from ${tableOf(summary, `${role}_${kind}_factors`)}`);
  return new Map(rows.map((row) => [row[kind], row.factors]));
}

export async function recommend(store, user, options) {
  return (await openRecommender(store)).recommend(user, options);
}
