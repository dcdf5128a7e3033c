// Scores the lists that a model, and popularity, would give a block's held-out users.
import { range } from "../../base/arrays.js";
import { isZeroRow, pickRows, sliceRows, type Factors } from "../../kernel/factors.js";
import { scoreAll, topN } from "../../kernel/index.js";
import { columnsOf, includes } from "../../kernel/sparse.js";
import type { BlockModel } from "../als/checkpoint.js";
import { asQueries } from "../als/scoring.js";
import type { HeldOutUsers } from "./held-out-users.js";
import { positionsByScore } from "./positions.js";
import { addUser, noRankingSums, type RankingSums } from "./ranking.js";

export interface ListScores {
  sums: RankingSums;
  /** 1 for each item that is in somebody's top k. */
  covered: Uint8Array;
  /** Each user's NDCG. */
  ndcgs: Float64Array;
}

type Outcome = HeldOutUsers["popular"][number];

/** How many scores are held at once when ranking the whole catalogue. */
const SCORES_AT_ONCE = 2 ** 22;

export function scorePopular(heldOut: HeldOutUsers, items: number, k: number): ListScores {
  return scoreOutcomes(heldOut.popular, heldOut, items, k);
}

/** `full` also places the relevant items beyond k, which `fullMap` needs, at the price of scoring every pair. */
export function scoreModel(
  model: BlockModel,
  heldOut: HeldOutUsers,
  known: Uint8Array,
  k: number,
  full: boolean,
): ListScores {
  const queries = asQueries(model, pickRows(model.users, heldOut.rows));
  const top = topN(queries, model.items, k, { exclude: heldOut.seen, eligible: known });
  const everywhere = full ? fullPositions(queries, model.items, heldOut, known) : undefined;
  const outcomes = heldOut.rows.map((row, user): Outcome => {
    // As in serving, a user of whom the model learnt nothing gets the popular items.
    if (isZeroRow(model.users, row)) return heldOut.popular[user];
    const list = [...top.indexes.subarray(user * top.n, user * top.n + top.counts[user])];
    const hits = range(list.length).filter((position) => includes(heldOut.relevant[user], list[position]));
    return { list, positions: everywhere?.[user] ?? Uint32Array.from(hits) };
  });
  return scoreOutcomes(outcomes, heldOut, known.length, k);
}

function scoreOutcomes(outcomes: Outcome[], { relevant }: HeldOutUsers, items: number, k: number): ListScores {
  const scores = { sums: noRankingSums(), covered: new Uint8Array(items), ndcgs: new Float64Array(outcomes.length) };
  outcomes.forEach(({ list, positions }, user) => {
    scores.ndcgs[user] = addUser(scores.sums, positions, relevant[user].length, k);
    for (const item of list) scores.covered[item] = 1;
  });
  return scores;
}

function fullPositions(
  queries: Factors,
  items: Factors,
  { seen, relevant }: HeldOutUsers,
  known: Uint8Array,
): Uint32Array[] {
  const unknown = range(items.rows).filter((item) => !known[item]);
  const step = Math.ceil(SCORES_AT_ONCE / items.rows);
  const positions: Uint32Array[] = [];
  for (let first = 0; first < queries.rows; first += step) {
    const all = scoreAll(sliceRows(queries, first, Math.min(queries.rows, first + step)), items);
    for (let at = 0; at < all.length; at += items.rows) {
      const user = positions.length;
      const scores = all.subarray(at, at + items.rows);
      for (const item of columnsOf(seen, user)) scores[item] = -Infinity;
      for (const item of unknown) scores[item] = -Infinity;
      positions.push(positionsByScore(scores, relevant[user]));
    }
  }
  return positions;
}
