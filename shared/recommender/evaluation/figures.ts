// The winners' scores, kept block by block, and the figures that they add up to. A figure is null where there was
// nothing to measure.
import pMap from "p-map";
import { range, sum } from "../../base/arrays.js";
import type { RunFiles } from "../../runs/files.js";
import { REQUESTS_AT_ONCE } from "../../store/objects.js";
import { getPack, putPack } from "../../store/pack.js";
import { getSplitPlan, getSplitTotals } from "../prepare/plans.js";
import type { ErrorSums } from "./errors.js";
import type { ListScores } from "./lists.js";
import type { RankingSums } from "./ranking.js";

interface TestScores {
  rating: { train: ErrorSums; test: ErrorSums };
  ranking: { model: ListScores; popular: ListScores; cold: number };
}

export type ErrorFigures = Record<"mse" | "rmse" | "mae", number | null>;

export interface ListFigures extends Record<Exclude<keyof RankingSums, "users"> | "coverage", number | null> {
  /** How many users the figures are the mean of. */
  users: number;
}

export interface Figures {
  /** With `--split none` the lists are scored here too. */
  train: ErrorFigures & Partial<ListFigures>;
  test: ErrorFigures & ListFigures & { cold: number; coldRmse: number | null };
  baselines: { mean: { rmse: number | null }; popular: ListFigures };
}

export function putTestScores<R extends keyof TestScores>(
  files: RunFiles,
  role: R,
  block: number,
  scores: TestScores[R],
) {
  return putPack(files.store, files.keys.testScores(role, block), scores);
}

export async function getFigures(files: RunFiles, predictsRatings: boolean): Promise<Figures> {
  const [{ blocks, split }, { warm }] = await Promise.all([getSplitPlan(files), getSplitTotals(files)]);
  const read = <R extends keyof TestScores>(role: R) =>
    pMap(range(blocks), (block) => getPack<TestScores[R]>(files.store, files.keys.testScores(role, block)), {
      concurrency: REQUESTS_AT_ONCE,
    });
  const [ratings, rankings] = await Promise.all([predictsRatings ? read("rating") : [], read("ranking")]);
  const train = ratings.map((scores) => scores.train);
  const test = ratings.map((scores) => scores.test);
  const lists = listFigures(
    rankings.map(({ model }) => model),
    warm.items,
  );
  const heldOut = split.name !== "none";
  return {
    train: { ...errorFigures(train), ...(heldOut ? {} : lists) },
    test: {
      ...errorFigures(test),
      cold: sum(rankings.map(({ cold }) => cold)),
      coldRmse: root(ratio(test, "coldSquared", "cold")),
      ...(heldOut ? lists : listFigures([], warm.items)),
    },
    baselines: {
      mean: { rmse: root(ratio(heldOut ? test : train, "meanSquared", "warm")) },
      popular: listFigures(
        rankings.map(({ popular }) => popular),
        warm.items,
      ),
    },
  };
}

function ratio<K extends string>(parts: Record<K, number>[], total: K, count: K): number | null {
  const divisor = sum(parts.map((part) => part[count]));
  return divisor === 0 ? null : sum(parts.map((part) => part[total])) / divisor;
}

const root = (square: number | null) => (square === null ? null : Math.sqrt(square));

function errorFigures(parts: ErrorSums[]): ErrorFigures {
  const mse = ratio(parts, "squared", "warm");
  return { mse, rmse: root(mse), mae: ratio(parts, "absolute", "warm") };
}

function listFigures(parts: ListScores[], catalogue: number): ListFigures {
  const sums = parts.map((part) => part.sums);
  const users = sum(sums.map((part) => part.users));
  const mean = (metric: keyof RankingSums) => ratio(sums, metric, "users");
  const covered = () => parts[0].covered.filter((_, item) => parts.some((part) => part.covered[item])).length;
  return {
    ndcg: mean("ndcg"),
    map: mean("map"),
    precision: mean("precision"),
    recall: mean("recall"),
    fullMap: mean("fullMap"),
    coverage: users === 0 ? null : covered() / catalogue,
    users,
  };
}
