// What a task needs to know of a fit before it reads any ratings.
import { countBelow } from "../../base/arrays.js";
import type { Solver } from "../../kernel/index.js";
import type { RunFiles } from "../../runs/files.js";
import { getSplitPlan, getSplitTotals, type SplitTotals } from "../prepare/plans.js";
import { getPopularity } from "../prepare/popularity.js";
import type { Scale } from "../prepare/scale.js";
import { solverFor, type Fit, type SolverChoice } from "./fit.js";
import { MODELS, widthOf } from "./models/index.js";
import { planFit, type FitPlan } from "./plan.js";

export interface TrainingFiles extends RunFiles {
  options: { seed: number; solver: SolverChoice; memory: number; blocks?: number };
}

export interface Training extends Fit, FitPlan {
  seed: number;
  solver: Solver;
  scale: Scale;
  /** How many of the first blocks it is validated on. */
  validatedBlocks: number;
  /** About how many users the fit has, and how many ratings each item has in it. */
  users: number;
  itemCounts: Uint32Array;
}

/** A fit that is spread over many tasks. */
export type SpreadTraining = Training & Required<FitPlan>;

export async function getTraining(files: TrainingFiles, fit: Fit): Promise<Training> {
  const { options } = files;
  const { settings, on, userShare = 1 } = fit;
  const [{ blocks, data }, totals] = await Promise.all([getSplitPlan(files), getSplitTotals(files)]);
  const solver = solverFor(settings, options.solver, data.feedback);
  const exact = solver !== "cg";
  const maySample = !exact && MODELS[settings.model].usesGram;
  const requirements = { memoryMb: options.memory, width: widthOf(settings), exact, maySample };

  const { itemCounts } = await files.cached(`fit counts ${on} ${userShare}`, async () => ({
    itemCounts: (await getPopularity(files, on)).ratings.map((count) => Math.ceil(count * userShare)),
  }));
  const size = { blocks: Math.ceil(blocks * userShare), users: data.users * userShare, itemCounts };
  const plan = await files.cached(JSON.stringify(["fit plan", on, userShare, requirements]), async () =>
    planFit(size, requirements, options.blocks !== undefined),
  );
  const ranks = MODELS[settings.model].role === "ranking";
  const validatedBlocks = Math.ceil(blocks * Math.min(userShare, ranks ? listValidationShare(totals) : 1));
  const scale = totals.scales[on];
  return { ...fit, ...plan, seed: options.seed, solver, scale, validatedBlocks, users: size.users, itemCounts };
}

export async function getSpreadTraining(files: TrainingFiles, fit: Fit): Promise<SpreadTraining> {
  const { tasks, ...training } = await getTraining(files, fit);
  if (!tasks) throw new Error(`fit ${fit.id} was planned for one task`);
  return { ...training, tasks };
}

/** How many of a block's users are in the fit. Rows are in the order of their hashes, so these are the first. */
export function sampledRows({ userShare = 1 }: Fit, hashes: Uint32Array): number {
  return countBelow(hashes, userShare * 2 ** 32);
}

/** More than enough to draw from, for the sample of users on whom lists are validated. */
const VALIDATION_USERS = 200_000;

/** That sample is drawn from this share of the users, with the lowest hashes, so that not all blocks need be read. */
export function listValidationShare({ returningUsers }: SplitTotals): number {
  return Math.min(1, VALIDATION_USERS / returningUsers.validation);
}
