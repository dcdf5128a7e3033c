import { InputError } from "../base/errors.js";
import { ifPresent } from "../store/objects.js";
import type { Store } from "../store/store.js";
import { changePointer, type Pointer, type PointerChange } from "./pointer.js";
import type { Job } from "./state.js";
import { isRecorded, readStatus } from "./status.js";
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
  const change = async (pointer?: Pointer): Promise<PointerChange | undefined> => {
    // The last try got through, though it seemed not to. Another would step back twice.
    if (pointer?.live.runId === done.to) return undefined;
    const { live, earlier = [], rolledBack = [], removing = [] } = pointer ?? {};
    const to = wanted.runId ?? earlier[0];
    if (!to)
      throw new InputError(`no earlier ${job} run was live in ${store.location}, so there is none to go back to`);
    const summary = !removing.includes(to) && (await isRecorded(store, to)) && (await ifPresent(getSummary(store, to)));
    if (!summary)
      throw new InputError(`run ${to} is unfinished or has been removed: \`halfstep runs\` lists those there are`);
    Object.assign(done, { from: live?.runId ?? null, to });
    const left = live && live.runId !== to ? [live.runId] : [];
    const others = earlier.filter((runId) => runId !== to);
    // Stepping back drops the run that is left, so that a second rollback goes further back rather than returning to it.
    return wanted.runId
      ? { live: summary, earlier: [...left, ...others] }
      : { live: summary, earlier: others, rolledBack: [...left, ...rolledBack] };
  };
  await changePointer(store, job, change, { replaceDamaged: wanted.runId !== undefined });
  return done;
}
