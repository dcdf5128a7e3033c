// Follows a store's pointer, so that a long-lived client sees new models and rollbacks.
import { readPointer } from "../../runs/pointer.js";
import { NotFoundError, type Store } from "../../store/store.js";
import { NoModelError } from "./errors.js";
import { openPublished, type Published } from "./published.js";

/** The live model: `current` itself if it still is. */
export async function openLive(store: Store, current?: Published): Promise<Published> {
  const pointer = await readPointer(store, "train");
  if (!pointer) {
    throw new NoModelError(
      `no model has been published in ${store.location} yet: run halfstep train first, or name another store`,
    );
  }
  return pointer.live.runId === current?.manifest.runId ? current : openPublished(store, pointer.live.runId);
}

export interface Live {
  /** Runs a query on one run from start to end. */
  ask<T>(query: (model: Published) => Promise<T> | T): Promise<T>;
  /** Whether another run has become live. */
  refresh(): Promise<boolean>;
}

export async function followLive(store: Store, refreshSeconds: number): Promise<Live> {
  let checked = Date.now();
  let model = await openLive(store);
  let checking: Promise<void> | undefined;

  /** One check at a time, shared by all who wait, so that a slow old answer cannot replace a newer one. */
  function check(): Promise<void> {
    const started = Date.now();
    return (checking ??= openLive(store, model)
      .then((live) => void ([model, checked] = [live, started]))
      .finally(() => (checking = undefined)));
  }

  async function refresh(): Promise<boolean> {
    const before = model;
    // A check that is under way may have read the pointer before the change that the caller knows of.
    await checking?.catch(() => undefined);
    await check();
    return model !== before;
  }

  async function ask<T>(query: (model: Published) => Promise<T> | T): Promise<T> {
    // The wall clock, since it runs on while a Lambda is frozen. If the check fails, the model in hand still answers.
    if (Math.abs(Date.now() - checked) >= refreshSeconds * 1000) await check().catch(() => undefined);
    const used = model;
    try {
      return await query(used);
    } catch (error) {
      if (!(error instanceof NotFoundError)) throw error;
      // The run may have been pruned since the last check.
      if (model === used) await refresh();
      if (model === used) throw error;
      return query(model);
    }
  }

  return { ask, refresh };
}
