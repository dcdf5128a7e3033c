// A run's points, once they have been read.
import { countBelow } from "../base/arrays.js";
import { denseRows, type Chunk } from "../input/points/chunks.js";
import type { Features, Points } from "../input/points/points.js";
import { cachedJson, type RunFiles } from "../runs/files.js";
import type { Source } from "../runs/summary.js";
import { putJson } from "../store/objects.js";
import { getPack } from "../store/pack.js";
import type { FactorPlan } from "./factors.js";
import type { Span } from "./spans.js";

export interface Dataset {
  points: number;
  rejected: number;
  features: Features;
  /** The chunks' keys; and the place of each one's first point, and last the number of points. */
  chunks: string[];
  starts: number[];
  blocks: Span[];
  source: Source;
  /** Where the points are a recommender's factors. */
  factors?: FactorPlan;
}

/** What both jobs' summaries say of their input. */
export interface PointsRead {
  data: { points: number; rejected: number };
  features: Features;
  blocks: number;
}

export const putDataset = ({ store, keys }: RunFiles, dataset: Dataset) => putJson(store, keys.dataset, dataset);
export const getDataset = (files: RunFiles) => cachedJson<Dataset>(files, files.keys.dataset);

export function pointsRead({ points, rejected, features, blocks }: Dataset): PointsRead {
  return { data: { points, rejected }, features, blocks: blocks.length };
}

/** A chunk, with whatever hints this worker has gathered on it. */
export function getChunk(files: RunFiles, key: string): Promise<Chunk & Pick<Points, "hints">> {
  return files.cached(key, async () => {
    const chunk = await getPack<Chunk>(files.store, key);
    return { ...chunk, hints: new Uint16Array(chunk.rows) };
  });
}

/** The points of a span, in a batch for each chunk that it reaches into. */
export async function getPoints(files: RunFiles, dataset: Dataset, { start, end }: Span): Promise<Points[]> {
  const { chunks, starts } = dataset;
  const { dimensions } = dataset.features;
  const batches: Points[] = [];
  for (let at = countBelow(starts, start + 1) - 1; starts[at] < end; at++) {
    const chunk = await getChunk(files, chunks[at]);
    const from = Math.max(0, start - starts[at]);
    const to = Math.min(chunk.rows, end - starts[at]);
    batches.push({
      first: starts[at] + from,
      rows: to - from,
      dimensions,
      values: denseRows(chunk, dimensions, from, to),
      labels: chunk.labels.subarray(from, to),
      hints: chunk.hints.subarray(from, to),
    });
  }
  return batches;
}
