// Scores the lists that a model, the ranker or a count would give a block's held-out users.
import { countBelow, inGroupsOf, range } from "../../base/arrays.js";
import { takeWords } from "../../base/short-lived.js";
import { isZeroRow, pickRows, sliceRows, type Factors } from "../../kernel/factors.js";
import { positionsByScore } from "../../kernel/positions.js";
import { scoreAll } from "../../kernel/score.js";
import { columnsOf, firstUnseen, includes } from "../../kernel/sparse.js";
import type { BlockModel } from "../als/checkpoint.js";
import { asQueries } from "../als/scoring.js";
import { orderByCount, type Counts, type Popularity } from "../prepare/popularity.js";
import { BATCH_USERS } from "../ranker/candidates.js";
import { highestScores, topItems, usersAtOnce } from "../ranker/dot-products.js";
import { Ranking, type Ranker } from "../ranker/order.js";
import type { Profile } from "../ranker/profile.js";
import type { ValidationSums } from "../tuning/trial.js";
import type { HeldOutUsers } from "./held-out-users.js";
import { addUser, noRankingSums, type RankingSums } from "./ranking.js";

export interface ListScores {
  sums: RankingSums;
  /** 1 for each item that is in somebody's top k. */
  covered: Uint8Array;
  /** Each user's NDCG. */
  ndcgs: Float64Array;
}

/** A user's top k, and the positions of their relevant items: of all, or at least of those in the top k. */
interface Outcome {
  list: Iterable<number>;
  positions: Uint32Array;
}

/** The same order for everyone, by popularity or by trend. */
export function scoreCounts(counts: Counts, heldOut: HeldOutUsers, known: Uint8Array, k: number): ListScores {
  return scoreOutcomes(range(heldOut.rows.length).map(outcomesByCount(counts, heldOut, known, k)), heldOut, known, k);
}

function outcomesByCount(counts: Counts, { seen, relevant }: HeldOutUsers, known: Uint8Array, k: number) {
  const order = orderByCount(counts, known);
  const places = new Uint32Array(known.length).fill(order.length);
  order.forEach((item, place) => (places[item] = place));
  return (user: number): Outcome => ({
    list: firstUnseen(order, columnsOf(seen, user), k),
    positions: positionsInOrder(places, relevant[user], columnsOf(seen, user)),
  });
}

/** The ascending positions of the `wanted` items in an order where item i stands at `places[i]`, less the `seen` ones. */
function positionsInOrder(places: Uint32Array, wanted: Uint32Array, seen: Uint32Array): Uint32Array {
  const skipped = takeWords(places, seen).sort();
  const positions = takeWords(places, wanted).sort();
  for (let i = 0; i < positions.length; i++) positions[i] -= countBelow(skipped, positions[i]);
  return positions;
}

/** `full` also places the relevant items beyond k, which `fullMap` needs, at the price of scoring every pair. */
export function scoreModel(
  model: BlockModel,
  heldOut: HeldOutUsers,
  { known, likes }: Popularity,
  k: number,
  full: boolean,
): ListScores {
  const queries = asQueries(model, pickRows(model.users, heldOut.rows));
  const lists = topItems(queries, model.items, k, heldOut.seen, known);
  const everywhere = full ? fullPositions(queries, model.items, heldOut, known) : undefined;
  const popular = outcomesByCount(likes, heldOut, known, k);
  const outcomes = heldOut.rows.map((row, user): Outcome => {
    // As in serving, a user of whom the model learnt nothing gets the popular items.
    if (isZeroRow(model.users, row)) return popular(user);
    const list = lists[user].items;
    const hits = range(list.length).filter((position) => includes(heldOut.relevant[user], list[position]));
    return { list, positions: everywhere?.[user] ?? Uint32Array.from(hits) };
  });
  return scoreOutcomes(outcomes, heldOut, known, k);
}

/** `profileOf` gives the profile of a row of the block. */
export function scoreRanker(
  ranker: Ranker,
  heldOut: HeldOutUsers,
  profileOf: (row: number) => Profile,
  k: number,
): ListScores {
  const { known } = ranker;
  const place = placer(heldOut, known);
  const outcomes: Outcome[] = [];
  for (const rows of inGroupsOf(heldOut.rows, BATCH_USERS)) {
    for (const { scores } of new Ranking(ranker, rows.map(profileOf)).scoreCatalogue(range(rows.length))) {
      const positions = place(outcomes.length, scores);
      outcomes.push({ list: highestScores(scores, k, new Uint32Array(), known).items, positions });
    }
  }
  return scoreOutcomes(outcomes, heldOut, known, k);
}

function scoreOutcomes(outcomes: Outcome[], { relevant }: HeldOutUsers, known: Uint8Array, k: number): ListScores {
  const covered = new Uint8Array(known.length);
  const scores = { sums: noRankingSums(), covered, ndcgs: new Float64Array(outcomes.length) };
  outcomes.forEach(({ list, positions }, user) => {
    scores.ndcgs[user] = addUser(scores.sums, positions, relevant[user].length, k);
    for (const item of list) covered[item] = 1;
  });
  return scores;
}

function fullPositions(queries: Factors, items: Factors, heldOut: HeldOutUsers, known: Uint8Array): Uint32Array[] {
  const place = placer(heldOut, known);
  const step = usersAtOnce(items.rows);
  const positions: Uint32Array[] = [];
  for (let first = 0; first < queries.rows; first += step) {
    const all = scoreAll(sliceRows(queries, first, Math.min(queries.rows, first + step)), items);
    for (let at = 0; at < all.length; at += items.rows) {
      positions.push(place(positions.length, all.subarray(at, at + items.rows)));
    }
  }
  return positions;
}

/** Strikes what a user cannot be offered from their scores, and finds their relevant items among the rest. */
function placer({ seen, relevant }: HeldOutUsers, known: Uint8Array) {
  const unknown = range(known.length).filter((item) => !known[item]);
  return (user: number, scores: Float32Array): Uint32Array => {
    for (const item of columnsOf(seen, user)) scores[item] = -Infinity;
    for (const item of unknown) scores[item] = -Infinity;
    return positionsByScore(scores, relevant[user]);
  };
}

/** The users' NDCGs added up, beside a baseline's. */
export function compareNdcgs(own: ArrayLike<number>, baseline: ArrayLike<number>): ValidationSums {
  const sums = { count: own.length, model: 0, baseline: 0, squaredGaps: 0 };
  for (let user = 0; user < own.length; user++) {
    sums.model += own[user];
    sums.baseline += baseline[user];
    sums.squaredGaps += (own[user] - baseline[user]) ** 2;
  }
  return sums;
}
