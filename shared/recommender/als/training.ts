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
  /** About how many ratings each item has in the fit. */
  itemCounts: Uint32Array;
}

/** A fit that is spread over many tasks. */
export type SpreadTraining = Training & Required<FitPlan>;

export async function getTraining(files: TrainingFiles, fit: Fit): Promise<Training> {
  const { options } = files;
  const { settings, on, userShare = 1 } = fit;
  const [{ blocks, data }, { scales, counts }] = await Promise.all([getSplitPlan(files), getSplitTotals(files)]);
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
  const validatedBlocks = Math.ceil(blocks * Math.min(userShare, ranks ? listValidationShare(counts) : 1));
  return { ...fit, ...plan, seed: options.seed, solver, scale: scales[on], validatedBlocks, itemCounts };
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

/** More than enough to draw the users from on whom lists are validated. */
const VALIDATION_RATINGS = 4e6;

/** Those users are among this share, with the lowest hashes, so that very large data need not all be read for them. */
export function listValidationShare(counts: SplitTotals["counts"]): number {
  return Math.min(1, VALIDATION_RATINGS / counts.validation);
}
