import { InputError } from "../base/errors.js";
import { ifPresent } from "../store/objects.js";
import type { Store } from "../store/store.js";
import { changePointer } from "./pointer.js";
import type { Job } from "./state.js";
import { readStatus } from "./status.js";
import { getSummary } from "./summary.js";

export interface Rollback {
  job: Job;
  from: string | null;
  to: string;
}

/** Makes a finished run live: the one named, or else the one that was live before. */
export async function rollback(store: Store, wanted: { runId?: string; job?: Job } = {}): Promise<Rollback> {
  const job = wanted.runId ? (await readStatus(store, wanted.runId)).job : (wanted.job ?? "train");
  const done: Rollback = { job, from: null, to: "" };
  await changePointer(store, job, async (pointer) => {
    const to = wanted.runId ?? pointer?.earlier[0];
    if (!to)
      throw new InputError(`no earlier ${job} run was live in ${store.location}, so there is none to go back to`);
    const live = await ifPresent(getSummary(store, to));
    if (!live)
      throw new InputError(`run ${to} is unfinished or has been pruned: \`halfstep runs\` lists those there are`);
    Object.assign(done, { from: pointer?.live.runId ?? null, to });
    // Stepping back drops the run that is left, so that a second rollback goes further back rather than returning to it.
    const left = wanted.runId && pointer ? [pointer.live.runId] : [];
    return { live, earlier: [...left, ...(pointer?.earlier ?? [])].filter((runId) => runId !== to) };
  });
  return done;
}
