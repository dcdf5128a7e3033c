// How one process stops a run that another carries out: it leaves a note in the store, and the other looks for it.
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../shared/base/errors.js";
import { readStatus } from "../../shared/runs/status.js";
import { runKeys } from "../../shared/store/keys.js";
import { getJson, putJson } from "../../shared/store/objects.js";
import type { Store } from "../../shared/store/store.js";
import type { Watch } from "./execute.js";

const LOOK_MILLISECONDS = 400;
const LOOKS_A_ROUND = 5;
const ROUNDS = 3;

/** Does the work with a signal that a note also aborts. A note from before the work began does not count. */
export async function withStopSignal<T>(
  store: Store,
  runId: string,
  watch: Watch,
  work: (watch: Watch) => Promise<T>,
): Promise<T> {
  const began = Date.now();
  const noted = new AbortController();
  const look = async () => {
    // A look that fails is no reason to end the run, and there will be another.
    const at = await getJson<number>(store, runKeys(runId).stop).catch(() => 0);
    if (at > began) noted.abort();
  };
  const timer = setInterval(look, LOOK_MILLISECONDS);
  try {
    return await work({
      signal: AbortSignal.any([noted.signal, ...(watch.signal ? [watch.signal] : [])]),
      onProgress: watch.onProgress,
    });
  } finally {
    clearInterval(timer);
  }
}

/**
 * Waits a short while for the run to end. One whose process was killed never answers.
 * @throws InputError if the run takes steps and yet does not stop.
 */
export async function askToStop(store: Store, runId: string): Promise<void> {
  await putJson(store, runKeys(runId).stop, Date.now());
  let seen = await readStatus(store, runId);
  for (let round = 0; round < ROUNDS; round++) {
    const { updated, checkpoint } = seen;
    for (let looks = 0; looks < LOOKS_A_ROUND && seen.status === "running"; looks++) {
      await sleep(LOOK_MILLISECONDS);
      seen = await readStatus(store, runId);
    }
    // After a handover it is the stack that carries the run, and the caller looks there.
    if (seen.status !== "running" || seen.updated === updated || checkpoint.handOver) return;
  }
  throw new InputError(`run ${runId} is at work in a program that does not heed \`halfstep stop\`: end it there`);
}
