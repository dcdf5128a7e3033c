// The users of a block on whom lists are scored, with what each has seen and what each finds relevant.
import { range } from "../../base/arrays.js";
import { drawFor, uniform } from "../../base/hash.js";
import { noColumns, pickSparseRows } from "../../kernel/sparse.js";
import type { SparseRows } from "../../kernel/systems.js";
import type { RunFiles } from "../../runs/files.js";
import { getUserRatings } from "../als/checkpoint.js";
import { listValidationShare } from "../als/training.js";
import type { CheckedTrainOptions } from "../options.js";
import type { Block } from "../prepare/blocks.js";
import { getSplitPlan, getSplitTotals } from "../prepare/plans.js";
import { getPopularity, type Counts } from "../prepare/popularity.js";
import { hasTraining, selectRatings } from "../prepare/select.js";
import { PARTS, TRAIN, VALIDATION } from "../prepare/split.js";

export interface HeldOutUsers {
  /** Their rows in the block. The other fields go by position in this list. */
  rows: number[];
  /** What their lists leave out. */
  seen: SparseRows;
  relevant: Uint32Array[];
}

export type EvaluationFiles = RunFiles & { options: Pick<CheckedTrainOptions, "model" | "repeats" | "k"> };

/** On large data a sample of users is scored: enough to make so many user and item pairs, within these bounds. */
const MAX_PAIRS = { named: 2e8, autoValidation: 5e7, autoTest: 2.5e7 };
const MIN_SAMPLE = 2000;
/** `auto` scores validation for every try, and FitRanker holds all those users' candidates. */
const MAX_AUTO_VALIDATION = 3000;

/** How many users a part's sample has, where the part has that many. */
export function sampleSize(model: string, part: number, items: number): number {
  if (model !== "auto") return Math.max(MIN_SAMPLE, MAX_PAIRS.named / items);
  if (part !== VALIDATION) return Math.max(MIN_SAMPLE, MAX_PAIRS.autoTest / items);
  return Math.min(MAX_AUTO_VALIDATION, Math.max(MIN_SAMPLE, MAX_PAIRS.autoValidation / items));
}

/** For a fit on a share of the users, they are drawn from that share. */
export function getHeldOutUsers(
  files: EvaluationFiles,
  block: number,
  part: number,
  userShare = 1,
): Promise<HeldOutUsers> {
  return files.cached(`held-out users ${block} ${part} ${userShare}`, async () => {
    const [ratings, { data }, totals, { known }] = await Promise.all([
      getUserRatings(files, block),
      getSplitPlan(files),
      getSplitTotals(files),
      getPopularity(files, "train"),
    ]);
    const { model, repeats = false } = files.options;
    const pool = Math.min(userShare, part === VALIDATION ? listValidationShare(totals) : 1);
    const share = sampleSize(model, part, totals.warm.items) / (totals.returningUsers[PARTS[part]] * pool);
    const isDrawn = (hash: number) => uniform(hash) < pool && uniform(drawFor("held-out users", hash)) < share;
    const drawn = range(ratings.hashes.length).filter(
      (row) => isDrawn(ratings.hashes[row]) && hasTraining(ratings, row),
    );

    const rule = { part, repeats, like: Math.fround(totals.like), isAmount: data.feedback !== "stars" };
    const liked = drawn.map((row) => likedIn(ratings, row, rule).filter((item) => known[item]));
    const rows = drawn.filter((_, i) => liked[i].length > 0);
    const seen = repeats ? noColumns(rows.length) : pickSparseRows(selectRatings(ratings, TRAIN, part - 1), rows);
    return { rows, seen, relevant: liked.filter((items) => items.length > 0) };
  });
}

/** The items that a user liked in a part. One that they had before counts only with `repeats`, and a return never. */
function likedIn(
  { offsets, columns, values, parts }: Block,
  row: number,
  { part, repeats, like, isAmount }: { part: number; repeats: boolean; like: number; isAmount: boolean },
): Uint32Array {
  const liked: number[] = [];
  for (let i = offsets[row]; i < offsets[row + 1]; i++) {
    if (parts[i] !== part || values[i] < like) continue;
    const hadBefore = i > offsets[row] && columns[i - 1] === columns[i];
    const wasReturned = isAmount && values[i] < values[i - 1];
    if (!hadBefore || (repeats && !wasReturned)) liked.push(columns[i]);
  }
  return Uint32Array.from(liked);
}

/** What the popular baseline counts: likes, but for a named model on stars all ratings, as published comparisons do. */
export async function popularBaseline(files: EvaluationFiles): Promise<Counts> {
  const [{ data }, { ratings, likes }] = await Promise.all([getSplitPlan(files), getPopularity(files, "train")]);
  return files.options.model !== "auto" && data.feedback === "stars" ? ratings : likes;
}
