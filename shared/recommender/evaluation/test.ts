// Scores the winners on one block's test part.
import { getBlockModel, getUserRatings, type BlockModel } from "../als/checkpoint.js";
import { getEvents } from "../prepare/events.js";
import { getSplitPlan, getSplitTotals } from "../prepare/plans.js";
import { getPopularity } from "../prepare/popularity.js";
import { LAST_PART, looksAhead, TEST, TRAIN, VALIDATION, type Horizon } from "../prepare/split.js";
import { getTrends, trendingScores } from "../prepare/trends.js";
import type { ListSource } from "../ranker/order.js";
import { profileOf } from "../ranker/profile.js";
import { listsFrom, type Winners } from "../tuning/trial.js";
import { getRanker } from "./blend.js";
import { countCold, sumErrors } from "./errors.js";
import { putTestScores } from "./figures.js";
import { getHeldOutUsers, popularBaseline, type EvaluationFiles } from "./held-out-users.js";
import { compareNdcgs, scoreCounts, scoreModel, scoreRanker, type ListScores } from "./lists.js";

export async function testRatings(files: EvaluationFiles, { rating }: Winners, block: number): Promise<void> {
  if (!rating) return;
  const [model, ratings, { known }] = await Promise.all([
    getBlockModel(files, rating, block),
    getUserRatings(files, block),
    getPopularity(files, "train"),
  ]);
  const [train, test] = [TRAIN, TEST].map((part) => sumErrors(model, ratings, part, known));
  await putTestScores(files, "rating", block, { train, test });
}

/**
 * Where the test comes after validation, trends and users' histories take validation in, as they would take in
 * yesterday's events. The factors and the transitions have seen the training part alone.
 */
async function testSetting(files: EvaluationFiles, block: number) {
  const { split } = await getSplitPlan(files);
  const part = split.name === "none" ? TRAIN : TEST;
  const horizon: Horizon = looksAhead(split.name) ? "validation" : "train";
  return { part, horizon, heldOut: await getHeldOutUsers(files, block, part) };
}

export async function testLists(files: EvaluationFiles, winners: Winners, block: number): Promise<void> {
  const { k, model: name } = files.options;
  const { horizon, heldOut } = await testSetting(files, block);
  const [model, popularity, trends, ratings] = await Promise.all([
    name === "auto" ? undefined : getBlockModel(files, listsFrom(winners), block),
    getPopularity(files, "train"),
    getTrends(files, horizon),
    getUserRatings(files, block),
  ]);
  const { known } = popularity;
  const counts = await popularBaseline(files);
  const validateLists = async (model: BlockModel) => {
    const users = await getHeldOutUsers(files, block, VALIDATION);
    return compareNdcgs(
      scoreModel(model, users, popularity, k, false).ndcgs,
      scoreCounts(counts, users, known, k).ndcgs,
    );
  };
  await putTestScores(files, "ranking", block, {
    // Under `auto`, ALS alone knows as much of each user as the blend does.
    model: model ? scoreModel(model, heldOut, popularity, k, true) : await scoreServing(files, winners, block, "als"),
    popular: scoreCounts(counts, heldOut, known, k),
    trending: trends && scoreCounts(trendingScores(trends), heldOut, known, k),
    cold: countCold(ratings, TEST, known),
    // The search went by RMSE where there is no ranking model, and the gate needs to hear of the lists too.
    validation: model && !winners.ranking ? await validateLists(model) : undefined,
  });
}

export async function testBlend(files: EvaluationFiles, winners: Winners, block: number): Promise<void> {
  await putTestScores(files, "blend", block, await scoreServing(files, winners, block, "blend"));
}

async function scoreServing(
  files: EvaluationFiles,
  winners: Winners,
  block: number,
  serves: ListSource,
): Promise<ListScores> {
  const { part, horizon, heldOut } = await testSetting(files, block);
  const [ranker, events, { periods }] = await Promise.all([
    getRanker(files, winners, horizon),
    getEvents(files, block),
    getSplitTotals(files),
  ]);
  const profileUpTo = (row: number, lastPart: number) => profileOf(events, row, periods?.[horizon], lastPart);
  const profileFor = (row: number) => {
    const profile = profileUpTo(row, LAST_PART[horizon]);
    return horizon === "validation" ? profile : { ...profile, seen: profileUpTo(row, part - 1) };
  };
  return scoreRanker({ ...ranker, serves }, heldOut, profileFor, files.options.k);
}
