import type { RunSummary } from "../../runs/summary.js";
import type { PointsRead } from "../dataset.js";
import type { CheckedClusterOptions } from "./options.js";

export interface ClusterFit {
  /** A cluster's number is its place here, from 0. */
  centers: number[][];
  /** The sum of the squared distances from the points to their centres. */
  cost: number;
  sizes: number[];
  iterations: number;
  converged: boolean;
}

export interface ClusterResults extends ClusterFit, PointsRead {
  /** Where factors were clustered: for each cluster, the items that are typical of it. */
  typical?: { item: string; title?: string }[][];
}

export type ClusterSummary = RunSummary & ClusterResults & { options: CheckedClusterOptions };
