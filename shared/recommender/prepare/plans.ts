// What the preparing steps find out and write down for the tasks after them.
import type { InputPlan, TaskReport } from "../../input/index.js";
import { cachedJson, type RunFiles } from "../../runs/files.js";
import type { Bounds } from "./blocks.js";
import type { ConvertedFile } from "./converted.js";
import type { Sketch } from "./distinct.js";
import type { Feedback } from "./feedback.js";
import type { Histogram } from "./histogram.js";
import type { ItemCounts } from "./items.js";
import type { DuplicateRule } from "./merge.js";
import type { DataProfile } from "./profile.js";
import type { Scale } from "./scale.js";
import type { SplitName, SplitRule } from "./split.js";

/** From PlanInput: what to read, and how to cut it up. */
export interface ReadPlan {
  input: InputPlan;
  pinnedAt: number;
  slices: number;
  split: SplitName;
  /** A `bare` item came without a rating. */
  personal: { item: string; value: number; bare?: boolean }[];
}

/** From PlanBlocks: what the converted files hold. */
export interface BlockPlan {
  plan: Omit<ReadPlan, "input"> & Pick<InputPlan, "hasTimestamps" | "fingerprint" | "modified">;
  blocks: number;
  files: ConvertedFile[];
  rejected: number;
  feedback: Feedback;
  duplicates: DuplicateRule;
}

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

export const getReadPlan = (files: RunFiles, attempt: number) => cachedJson<ReadPlan>(files, files.keys.plan(attempt));
export const getBlockPlan = (files: RunFiles) => cachedJson<BlockPlan>(files, files.keys.blockPlan);
export const getSplitPlan = (files: RunFiles) => cachedJson<SplitPlan>(files, files.keys.splitPlan);
export const getSplitTotals = (files: RunFiles) => cachedJson<SplitTotals>(files, files.keys.splitTotals);

/** From one Convert task: the files that it wrote, and what it saw. */
export interface ConvertReport {
  reading: TaskReport;
  files: ConvertedFile[];
  users: Sketch;
  items: string[];
  histogram: Histogram;
}

/** From one Split task. */
export interface SplitReport {
  /** How many ratings went to each part. */
  counts: number[];
  scales: SplitTotals["scales"];
  warmUsers: number;
  trainHistogram: Histogram;
  itemCounts: ItemCounts;
}
