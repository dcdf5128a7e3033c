import type { RunSummary } from "../../runs/summary.js";
import type { PointsRead } from "../dataset.js";
import type { CheckedRegressOptions } from "./options.js";

export interface Line {
  weights: number[];
  intercept: number;
}

export interface RegressionFit extends Line {
  /** On the points that were fitted. */
  mse: number;
  rmse: number;
  /** The share of the labels' variance that the fit explains; null where they are all the same. */
  r2: number | null;
  /** With `--solver sgd`. */
  iterations?: number;
  converged?: boolean;
}

export type RegressSummary = RunSummary & RegressionFit & PointsRead & { options: CheckedRegressOptions };
