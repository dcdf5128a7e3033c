import { rowAt } from "../../input/points/points.js";
import { factorSide } from "../factors.js";
import type { ReadOptions } from "../options.js";
import { answerFile, answerPoint, openSaved, type ModelSettings, type Placed, type Point } from "../saved.js";
import { getMembers, type Assignment } from "./members.js";
import { Centres } from "./nearest.js";
import type { ClusterSummary } from "./summary.js";

export interface Clusters {
  /** What the run found: `centers`, `cost`, `sizes` and more. */
  summary: ClusterSummary;
  assign(point: Point): Assignment;
  /** For each point of a file, a folder or an `s3://` address, in order. */
  assignFile(input: string, options?: ReadOptions): AsyncIterable<Placed & Assignment>;
  /** For each of the points that were clustered, in order. */
  members(): AsyncIterable<Placed & Assignment>;
}

/** Opens the centres that `cluster` saved. */
export async function openClusters(settings: string | ModelSettings = {}): Promise<Clusters> {
  const { store, summary } = await openSaved<ClusterSummary>("cluster", settings);
  const { dimensions } = summary.features;
  const centres = new Centres(Float64Array.from(summary.centers.flat()), dimensions);
  const answer = (values: Float64Array): Assignment[] => {
    const nearest = new Uint16Array(values.length / dimensions);
    // Factors were clustered by their directions alone.
    if (factorSide(summary.input)) nearest.forEach((_, row) => toUnitLength(rowAt(values, dimensions, row)));
    const squares = centres.assign(values, nearest);
    return Array.from(nearest, (cluster, row) => ({ cluster, distance: Math.sqrt(squares[row]) }));
  };
  return {
    summary,
    assign: (point) => answerPoint(summary, point, answer),
    assignFile: (input, options = {}) => answerFile(summary, input, options, answer),
    members: () => getMembers(store, summary.runId),
  };
}

function toUnitLength(vector: Float64Array): void {
  const length = Math.hypot(...vector) || 1;
  vector.forEach((value, i) => (vector[i] = value / length));
}
