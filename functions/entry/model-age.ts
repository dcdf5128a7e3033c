// Fails when the live model is too old. An alarm counts this Lambda's errors.
import { readPointer } from "../../shared/runs/pointer.js";
import type { Store } from "../../shared/store/store.js";

const HOUR_MILLISECONDS = 3_600_000;

/** A model is as old as its run's listing of the input, so a rollback or a resumed run makes none younger. */
export default async function checkModelAge(store: Store, maxHours: number): Promise<{ runId: string; hours: number }> {
  const pointer = await readPointer(store, "train");
  if (!pointer) throw new Error(`no model is live in ${store.location}`);
  const { runId, source } = pointer.live;
  const hours = (Date.now() - source.pinnedAt) / HOUR_MILLISECONDS;
  if (hours > maxHours) {
    throw new Error(`the live model, run ${runId}, is ${hours.toFixed(1)} hours old, and the limit is ${maxHours}`);
  }
  return { runId, hours };
}
