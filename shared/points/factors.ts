// The live recommender's users or items as points. Only their directions count, as in `similar`: a factor's length
// mostly tells how active a user is, or how popular an item.
import { InputError } from "../base/errors.js";
import { stringAt } from "../base/strings.js";
import { ChunkBuilder, type Chunk } from "../input/points/chunks.js";
import { isZeroRow, rowOf, unitRows, type Factors } from "../kernel/factors.js";
import { getCatalogue } from "../recommender/model/format/catalogue.js";
import { getRoster } from "../recommender/model/format/histories.js";
import { getManifest, type ModelFiles, type PublishedFit } from "../recommender/model/format/manifest.js";
import { getVectors } from "../recommender/model/format/vectors.js";
import { readPointer } from "../runs/pointer.js";
import type { Source } from "../runs/summary.js";
import { runKeys, type Side } from "../store/keys.js";
import type { Store } from "../store/store.js";

/** Which run's factors are read, in how many tasks. */
export interface FactorPlan extends Omit<Source, "pinnedAt"> {
  runId: string;
  side: Side;
  fit: PublishedFit;
  tasks: number;
}

/** The side that an input such as `factors:users` names. Any other input is a location. */
export function factorSide(input: string): Side | undefined {
  return (["users", "items"] as const).find((side) => input === `factors:${side}`);
}

export const modelOf = (store: Store, runId: string): ModelFiles => ({ store, keys: runKeys(runId) });

export async function planFactors(store: Store, side: Side): Promise<FactorPlan> {
  const pointer = await readPointer(store, "train");
  if (!pointer) throw new InputError(`${store.location} has no published recommender: run \`halfstep train\` first`);
  const { runId } = pointer.live;
  const { lists, bounds } = await getManifest(modelOf(store, runId));
  const tasks = side === "users" ? bounds.users.length - 1 : 1;
  return { runId, side, fit: lists, tasks, fingerprint: runId, modified: pointer.since };
}

/** One block's factors at unit length, without any bias. */
export async function getDirections(store: Store, plan: FactorPlan, side: Side, block = 0): Promise<Factors> {
  return unitRows(await getVectors(modelOf(store, plan.runId), plan.fit, side, block), plan.fit.settings.rank);
}

/** Those who had no ratings to learn from are left out. */
export async function readFactors(store: Store, plan: FactorPlan, task: number): Promise<Chunk[]> {
  const model = modelOf(store, plan.runId);
  const { ids } = await (plan.side === "users" ? getRoster(model, task) : getCatalogue(model));
  const directions = await getDirections(store, plan, plan.side, task);
  const builder = new ChunkBuilder(false);
  for (let row = 0; row < directions.rows; row++) {
    if (isZeroRow(directions, row)) continue;
    builder.add({ size: directions.width, values: rowOf(directions, row) }, undefined, stringAt(ids, row));
  }
  builder.close();
  return builder.take();
}
