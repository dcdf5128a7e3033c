// What the stages that read points hand to one another.
import type { FilePlan } from "../input/points/plan.js";
import type { PieceReport } from "../input/tables/table.js";
import { cachedJson, type RunFiles } from "../runs/files.js";
import type { FactorPlan } from "./factors.js";

export type PointReadPlan = { pinnedAt: number } & (
  { files: FilePlan; factors?: never } | { files?: never; factors: FactorPlan }
);

/** What one task read. */
export interface ReadReport {
  chunks: { key: string; rows: number; dimensions: number; lastId?: string }[];
  pieces: PieceReport[];
}

export const getPointReadPlan = (files: RunFiles, attempt: number) =>
  cachedJson<PointReadPlan>(files, files.keys.plan(attempt));
