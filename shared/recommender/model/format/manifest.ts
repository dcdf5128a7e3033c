import { checkFormat, FORMAT_VERSION, type Versioned } from "../../../store/format.js";
import type { RunKeys, Side } from "../../../store/keys.js";
import { getJson, putJson } from "../../../store/objects.js";
import type { Store } from "../../../store/store.js";
import type { Role } from "../../als/models/model.js";
import type { Trained } from "../../als/scoring.js";
import type { Blend } from "../../evaluation/blend.js";
import type { Feedback } from "../../prepare/feedback.js";
import type { Knowledge } from "../../ranker/signals/signal.js";
import type { LookupTable } from "./lookup.js";

/** Where a run's model lies. */
export interface ModelFiles {
  store: Store;
  keys: RunKeys;
}

export interface PublishedFit extends Trained {
  /** Names the folder of its vectors. */
  role: Role;
}

export type PublishedBlend = Pick<Blend, "serves" | "weights" | "freshWeights"> &
  Pick<Knowledge, "thresholds" | "hasDislikes">;

/** Written last of a model's files, and read first. */
export interface Manifest extends Versioned {
  runId: string;
  feedback: Feedback;
  /** The least value that counts as liked. */
  like: number;
  /** The model behind lists and similarity. */
  lists: PublishedFit;
  /** The model behind predicted ratings, which may be the same one. */
  ratings?: PublishedFit;
  /** Whether users get the popular items that they have not seen, because no model did better. */
  popular: boolean;
  /** For `auto`: how its signals are blended. Absent in the stores of earlier releases, as are the next two. */
  blend?: PublishedBlend;
  /** Whether lists include what the user has had. */
  repeats?: boolean;
  /** For a log with event types. */
  eventWeights?: Record<string, number>;
  /** The length of precomputed lists. One that is shorter holds every item that there is to offer. */
  top: number;
  /** For each side, the row at which each block begins, and last the number of rows. */
  bounds: Record<Side, number[]>;
  /** For each side, each block's table. */
  lookups: Record<Side, LookupTable[]>;
}

export async function putManifest(
  { store, keys }: ModelFiles,
  fields: Omit<Manifest, "formatVersion">,
): Promise<Manifest> {
  const manifest = { formatVersion: FORMAT_VERSION, ...fields };
  await putJson(store, keys.manifest, manifest);
  return manifest;
}

export async function getManifest({ store, keys }: ModelFiles): Promise<Manifest> {
  return checkFormat(await getJson<Manifest>(store, keys.manifest), `${store.location}/${keys.manifest}`);
}
