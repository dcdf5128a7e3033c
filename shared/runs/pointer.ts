// The pointer to a job's live run. Changing it is one conditional write, so readers see the old run or the new one.
import { checkFormat, FORMAT_VERSION, type Versioned } from "../store/format.js";
import { pointerKey } from "../store/keys.js";
import { changeJson, getJsonToReplace } from "../store/objects.js";
import { DamagedError, type Store } from "../store/store.js";
import type { Job } from "./state.js";
import type { RunSummary } from "./summary.js";

export type Release = Pick<RunSummary, "runId" | "input" | "source" | "measures">;

export interface Pointer extends Versioned {
  live: Release;
  /** When it became live. */
  since: number;
  /** The runs that were live before it, the latest first. */
  earlier: string[];
  /** Runs that a rollback stepped back from, which a repeat of their Publish must not bring back. */
  rolledBack?: string[];
  /** Runs whose files are being deleted. None of them may go live. */
  removing?: string[];
  /** Rises with each write. S3 tells versions apart by their bytes, so no two may have the same. */
  revision?: number;
}

export type PointerChange = Partial<Pick<Pointer, "live" | "earlier" | "rolledBack" | "removing">>;

const MAX_REMEMBERED = 1000;

function checked(store: Store, job: Job, pointer: Pointer | undefined, exists: boolean): Pointer | undefined {
  if (pointer) return checkFormat(pointer, `${store.location}/${pointerKey(job)}`);
  if (!exists) return undefined;
  const remedy = "choose a run from `halfstep runs`, and make it live with `halfstep rollback RUN`";
  throw new DamagedError(store.location, pointerKey(job), remedy);
}

export async function readPointer(store: Store, job: Job): Promise<Pointer | undefined> {
  const { value, version } = await getJsonToReplace<Pointer>(store, pointerKey(job));
  return checked(store, job, value, version !== null);
}

/**
 * Asks `change` what should differ, or nothing to leave the pointer; and asks again if someone else wrote first.
 * A run is entered here before it is deleted, so one that `change` finds whole, and not in `removing`, is whole still
 * when the write succeeds.
 */
export async function changePointer(
  store: Store,
  job: Job,
  change: (current?: Pointer) => Promise<PointerChange | undefined>,
  { replaceDamaged = false } = {},
): Promise<void> {
  await changeJson<Pointer>(store, pointerKey(job), async (stored, exists) => {
    const pointer = checked(store, job, stored, exists && !replaceDamaged);
    const changed = await change(pointer);
    const { live, earlier = [], rolledBack, removing, since = 0, revision = 0 } = { ...pointer, ...changed };
    if (!changed || !live) return undefined;
    const { runId, input, source, measures } = live;
    return {
      formatVersion: FORMAT_VERSION,
      live: { runId, input, source, measures },
      since: changed.live ? Date.now() : since,
      earlier: earlier.slice(0, MAX_REMEMBERED),
      rolledBack: rolledBack?.slice(0, MAX_REMEMBERED),
      removing,
      revision: revision + 1,
    };
  });
}
