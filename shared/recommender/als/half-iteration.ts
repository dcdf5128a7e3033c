import type { Factors } from "../../kernel/factors.js";
import { gram, solveRows } from "../../kernel/index.js";
import { rowLengths } from "../../kernel/sparse.js";
import type { RunFiles } from "../../runs/files.js";
import type { Side } from "../../store/keys.js";
import { getBlock } from "../prepare/blocks.js";
import { getSplitPlan, getSplitTotals } from "../prepare/plans.js";
import { selectRatings } from "../prepare/select.js";
import { TEST, TRAIN } from "../prepare/split.js";
import { solverFor, type Fit, type SolverChoice } from "./fit.js";
import { MODELS } from "./models/index.js";
import type { OtherSide } from "./models/model.js";
import type { Shard } from "./shards.js";
import { startingFactors } from "./start.js";

/** One block of one side, made ready for a fit. */
export interface BlockSolver {
  /** The rows of the other side that `solve` needs. */
  otherRows: Uint32Array;
  /** Whether `solve` gains from the rows as they were an iteration ago. */
  warmStarts: boolean;
  start(): Shard;
  solve(other: OtherSide, previous?: Factors): Shard;
}

export async function blockSolver(
  files: RunFiles & { options: { seed: number; solver: SolverChoice } },
  { settings, on }: Fit,
  side: Side,
  block: number,
): Promise<BlockSolver> {
  const model = MODELS[settings.model];
  const scale = (await getSplitTotals(files)).scales[on];
  const solver = solverFor(settings, files.options.solver, (await getSplitPlan(files)).data.feedback);
  const name = JSON.stringify([side, block, on, settings.minValue]);
  const ratings = await files.cached(name, async () => {
    const whole = await getBlock(files, side, block);
    const selected = selectRatings(whole, TRAIN, on === "all" ? TEST : TRAIN, settings.minValue);
    const active = rowLengths(selected).filter(Boolean).length;
    return { ...selected, active, otherRows: whole.otherRows, hashes: whole.hashes };
  });
  const terms = await files.cached(`${name} ${settings.model} ${settings.alpha}`, async () =>
    model.terms(ratings, settings),
  );

  const asShard = (factors: Factors): Shard => ({
    ...factors,
    gram: model.usesGram ? gram(factors) : new Float64Array(),
    active: ratings.active,
  });
  return {
    otherRows: ratings.otherRows,
    warmStarts: solver !== "cholesky",
    start: () => asShard(startingFactors({ settings, scale }, files.options.seed, ratings.hashes, ratings.offsets)),
    solve: (other, previous) =>
      asShard(solveRows(model.systems({ ...ratings, ...terms }, other, settings, scale), solver, previous)),
  };
}
