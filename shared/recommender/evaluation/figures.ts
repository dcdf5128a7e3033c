// The winners' scores, kept block by block, and the figures that they add up to. A figure is null where there was
// nothing to measure.
import pMap from "p-map";
import { range, sum } from "../../base/arrays.js";
import type { RunFiles } from "../../runs/files.js";
import { REQUESTS_AT_ONCE } from "../../store/objects.js";
import { getPack, putPack } from "../../store/pack.js";
import { getSplitPlan, getSplitTotals } from "../prepare/plans.js";
import type { ListSource } from "../ranker/order.js";
import { validationScore, type ValidationScore, type ValidationSums } from "../tuning/trial.js";
import type { ErrorSums } from "./errors.js";
import type { ListScores } from "./lists.js";
import type { RankingSums } from "./ranking.js";

interface TestScores {
  rating: { train: ErrorSums; test: ErrorSums };
  ranking: { model: ListScores; popular: ListScores; trending?: ListScores; cold: number; validation?: ValidationSums };
  blend: ListScores;
}

/** The longest first, so that no core is left with it at the end. */
export const TESTED = ["blend", "ranking", "rating"] as const;
export type Tested = (typeof TESTED)[number];

export type ErrorFigures = Record<"mse" | "rmse" | "mae", number | null>;

export interface ListFigures extends Record<Exclude<keyof RankingSums, "users"> | "coverage", number | null> {
  /** How many users the figures are the mean of. */
  users: number;
}

export interface Figures {
  /** With `--split none` the lists are scored here too. */
  train: ErrorFigures & Partial<ListFigures>;
  test: ErrorFigures & ListFigures & { cold: number; coldRmse: number | null };
  /** `trending` is null without timestamps. `als` and `blend` are for `auto`, whose `test` figures are one of the two. */
  baselines: {
    mean: { rmse: number | null };
    popular: ListFigures;
    trending?: ListFigures | null;
    als?: ListFigures;
    blend?: ListFigures;
  };
}

export function putTestScores<R extends keyof TestScores>(
  files: RunFiles,
  role: R,
  block: number,
  scores: TestScores[R],
) {
  return putPack(files.store, files.keys.testScores(role, block), scores);
}

/** Also gives the validation score of a rating model's lists, where those are what is served. */
export async function getFigures(
  files: RunFiles,
  predictsRatings: boolean,
  serves?: ListSource,
): Promise<Figures & { listValidation?: ValidationScore }> {
  const [{ blocks, split }, { warm }] = await Promise.all([getSplitPlan(files), getSplitTotals(files)]);
  const read = <R extends keyof TestScores>(role: R) =>
    pMap(range(blocks), (block) => getPack<TestScores[R]>(files.store, files.keys.testScores(role, block)), {
      concurrency: REQUESTS_AT_ONCE,
    });
  const [ratings, rankings, blends] = await Promise.all([
    predictsRatings ? read("rating") : [],
    read("ranking"),
    serves && read("blend"),
  ]);
  const train = ratings.map((scores) => scores.train);
  const test = ratings.map((scores) => scores.test);
  const figuresOf = (name: "model" | "popular" | "trending") =>
    listFigures(
      rankings.flatMap((scores) => scores[name] ?? []),
      warm.items,
    );
  const als = figuresOf("model");
  const blend = blends && listFigures(blends, warm.items);
  const lists = blend && serves !== "als" ? blend : als;
  const heldOut = split.name !== "none";
  const validation = rankings.flatMap((scores) => scores.validation ?? []);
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
      popular: figuresOf("popular"),
      trending: rankings[0].trending ? figuresOf("trending") : null,
      ...(blend && { als, blend }),
    },
    listValidation: validation.length > 0 ? validationScore("ranking", 0, validation) : undefined,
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
