// One side's ratings, made ready for a fit and solved.
import { concat, range } from "../../base/arrays.js";
import type { Factors } from "../../kernel/factors.js";
import { gram, solveRows } from "../../kernel/index.js";
import type { SummedRows } from "../../kernel/systems.js";
import type { RunFiles } from "../../runs/files.js";
import type { Side } from "../../store/keys.js";
import { getStoredBlock, selectStored, type StoredBlock } from "../prepare/blocks.js";
import type { Ratings } from "../prepare/merge.js";
import { LAST_PART } from "../prepare/split.js";
import type { Fit } from "./fit.js";
import { MODELS } from "./models/index.js";
import type { OtherSide, Terms } from "./models/model.js";
import { stackRatings, transpose } from "./ratings.js";
import { sampledRows, type Training } from "./training.js";

/** Rows of one side, with what the model makes of their ratings. */
export type Rows = Ratings & Terms;

export interface UserRatings extends Ratings {
  hashes: Uint32Array;
}

/** The users and ratings of a block that the fit trains on. */
export function selectForFit(fit: Fit, block: StoredBlock): UserRatings {
  const rows = sampledRows(fit, block.hashes);
  const selected = selectStored(block, rows, LAST_PART[fit.on], fit.settings.minValue);
  return { ...selected, hashes: block.hashes.subarray(0, rows) };
}

export function withTerms<Some extends Ratings>({ settings }: Fit, ratings: Some): Some & Terms {
  return { ...ratings, ...MODELS[settings.model].terms(ratings, settings) };
}

/** All of a fit's ratings, by user and by item. Fits that select or weigh them alike share the work. */
export async function getBothSides(files: RunFiles, training: Training) {
  const { on, userShare, settings } = training;
  const selection = JSON.stringify(["ratings", on, userShare, settings.minValue]);
  const { users, items, blockRows } = await files.cached(selection, async () => {
    const read = async (block: number) => selectForFit(training, await getStoredBlock(files, block));
    const blocks = await Promise.all(range(training.blocks).map(read));
    const users = { ...stackRatings(blocks), hashes: concat(blocks.map(({ hashes }) => hashes)) };
    const blockRows = blocks.map(({ hashes }) => hashes.length);
    return { users, items: transpose(users, training.itemCounts.length), blockRows };
  });

  const weighing = JSON.stringify({ ...settings, rank: undefined, lambda: undefined });
  const termsOf = (side: Side, ratings: Ratings) =>
    files.cached(`${side} ${selection} ${weighing}`, async () => MODELS[settings.model].terms(ratings, settings));
  return {
    users: { ...users, ...(await termsOf("users", users)) },
    items: { ...items, ...(await termsOf("items", items)) },
    blockRows,
  };
}

/** `previous` is what the rows were an iteration ago. */
export function solveSide(
  { settings, scale, solver }: Training,
  rows: Rows,
  other: OtherSide,
  previous?: Factors,
  summed?: SummedRows,
): Factors {
  const systems = MODELS[settings.model].systems(rows, other, settings, scale);
  return solveRows({ ...systems, summed }, solver, warmStarts(solver) ? previous : undefined);
}

export const warmStarts = (solver: Training["solver"]) => solver !== "cholesky";

/** Solved rows, with what the other side needs to know of them besides. `lengths` are their numbers of ratings. */
export function asOtherSide({ settings }: Fit, factors: Factors, lengths: Uint32Array): OtherSide {
  return {
    factors,
    gram: MODELS[settings.model].usesGram ? gram(factors) : new Float64Array(),
    active: lengths.reduce((active, length) => active + Math.sign(length), 0),
  };
}
