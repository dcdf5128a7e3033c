// A fit as it stood after some iteration, loaded for scoring one user block.
import type { Factors } from "../../kernel/factors.js";
import type { RunFiles } from "../../runs/files.js";
import { getBlock, withFullColumns, type Block } from "../prepare/blocks.js";
import { getSplitPlan, getSplitTotals } from "../prepare/plans.js";
import type { Fit } from "./fit.js";
import { widthOf } from "./models/index.js";
import type { OtherSide } from "./models/model.js";
import type { Trained } from "./scoring.js";
import { gatherSide, getShard, halfOf } from "./shards.js";

export interface Checkpoint {
  fit: Fit;
  iteration: number;
}

export interface BlockModel extends Trained {
  /** The block's users. */
  users: Factors;
  /** All items. */
  items: Factors;
}

export async function getItemSide(files: RunFiles, { fit, iteration }: Checkpoint): Promise<OtherSide> {
  const { bounds } = await getSplitPlan(files);
  const half = { fit: fit.id, half: halfOf(iteration, "items") };
  return gatherSide(files, half, bounds.items, widthOf(fit.settings));
}

export async function getBlockModel(files: RunFiles, checkpoint: Checkpoint, block: number): Promise<BlockModel> {
  const { fit, iteration } = checkpoint;
  const [{ scales }, users, { factors: items }] = await Promise.all([
    getSplitTotals(files),
    getShard(files, { fit: fit.id, half: halfOf(iteration, "users") }, block),
    getItemSide(files, checkpoint),
  ]);
  return { settings: fit.settings, scale: scales[fit.on], users, items };
}

/** A user block whose columns are item rows. */
export function getUserRatings(files: RunFiles, block: number): Promise<Block> {
  return files.cached(`user ratings ${block}`, async () => withFullColumns(await getBlock(files, "users", block)));
}
