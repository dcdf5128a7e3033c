// What the preparing steps find out and write down for the tasks after them.
import { cachedJson, type RunFiles } from "../../runs/files.js";
import type { Bounds } from "./blocks.js";
import type { Histogram } from "./histogram.js";
import type { ItemCounts } from "./items.js";
import type { DataProfile } from "./profile.js";
import type { Scale } from "./scale.js";
import type { SplitRule } from "./split.js";

/** From PlanSplit: the merged ratings, and where the blocks and the split fall. */
export interface SplitPlan {
  blocks: number;
  bounds: Bounds;
  split: SplitRule;
  data: DataProfile;
}

/** From TotalSplit: what the split came to. */
export interface SplitTotals {
  counts: { train: number; validation: number; test: number };
  scales: { train: Scale; all: Scale };
  /** How many users and items have training ratings. */
  warm: { users: number; items: number };
  /** The least value that makes an item relevant to a user: ANY_EVENT for counts and clicks. */
  like: number;
  /** The share of training ratings that reach it. */
  likedShare: number;
}

export const getSplitPlan = (files: RunFiles) => cachedJson<SplitPlan>(files, files.keys.splitPlan);
export const getSplitTotals = (files: RunFiles) => cachedJson<SplitTotals>(files, files.keys.splitTotals);

/** From one Split task. */
export interface SplitReport {
  /** How many ratings went to each part. */
  counts: number[];
  scales: SplitTotals["scales"];
  warmUsers: number;
  trainHistogram: Histogram;
  itemCounts: ItemCounts;
}
