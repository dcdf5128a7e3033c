import { getChunk, getDataset } from "../../../shared/points/dataset.js";
import type { KMeansState } from "../../../shared/points/kmeans/kmeans.js";
import { putMembers } from "../../../shared/points/kmeans/members.js";
import { Centres } from "../../../shared/points/kmeans/nearest.js";
import { getState } from "../../../shared/points/method.js";
import type { PointOptions } from "../../../shared/points/options.js";
import type { BlockTask, SavedFit } from "../../workflow/payloads.js";
import type { Run } from "../../workflow/stage.js";

/** Writes a part of the table for each chunk that begins in the block. */
export default async function assignClusters(
  run: Run<PointOptions>,
  { fitStep, block }: BlockTask & SavedFit,
): Promise<void> {
  const [dataset, state] = await Promise.all([getDataset(run), getState<KMeansState>(run, fitStep)]);
  const { chunks, starts, features } = dataset;
  const { start, end } = dataset.blocks[block];
  const centres = new Centres(state.centres, features.dimensions);
  for (const [part, key] of chunks.entries()) {
    if (starts[part] < start || starts[part] >= end) continue;
    await putMembers(run, part, starts[part], await getChunk(run, key), centres);
  }
}
