// The trigger's record of the last run that it started. Changing it is a conditional write, so of several invocations
// that see the same new input, one wins and the others find its run.
import { createHash } from "node:crypto";
import { CLAIM_KEY } from "../../store/keys.js";
import { changeJson, getJsonToReplace, replaceJson } from "../../store/objects.js";
import type { Store } from "../../store/store.js";
import { isRecorded } from "../status.js";
import { checkedStatus } from "./checked-status.js";
import type { Machine } from "./machine.js";

export interface Claim {
  runId: string;
  /** Of the input's listing and the options together. */
  identity: string;
  /** The same, but of the files' checksums. Version 0.1.0 wrote none. */
  content?: string;
  /** When the input's newest file was written. */
  modified: number;
  /** False until the execution exists, so that the next invocation can finish what a dead one began. */
  started: boolean;
}

/** A run with no execution, and no step for this long, was carried on by a process that has died. */
const SILENT_MILLISECONDS = 6 * 3600 * 1000;

export function identityOf(digest: string, options: object): string {
  const settings = Object.entries(options).filter(([, value]) => value !== undefined);
  return createHash("sha256")
    .update(JSON.stringify([digest, settings.sort()]))
    .digest("hex");
}

export const readClaim = (store: Store) => getJsonToReplace<Claim>(store, CLAIM_KEY);

/** False if someone else wrote first. */
export const writeClaim = (store: Store, claim: Claim, ifVersion: string | null) =>
  replaceJson(store, CLAIM_KEY, claim, ifVersion);

export async function markStarted(store: Store, runId: string): Promise<void> {
  await changeJson<Claim>(store, CLAIM_KEY, (claim) =>
    claim?.runId === runId ? { ...claim, started: true } : undefined,
  );
}

/** Whether the run ended without a model. One that was refused, rolled back or pruned did not: it would only repeat. */
export async function endedEarly(store: Store, machine: Machine, runId: string): Promise<boolean> {
  if (!(await isRecorded(store, runId))) {
    const first = await machine.describe(runId);
    return first?.status === "stopped" || (first?.status === "failed" && first.error?.Error !== "Refused");
  }
  const { status, execution, updated } = await checkedStatus(store, machine, runId);
  if (status !== "running") return status !== "finished";
  return execution?.status !== "running" && Date.now() - updated > SILENT_MILLISECONDS;
}

/** Whether the run got to its end, though it may have been pruned since. */
export async function ranToEnd(store: Store, machine: Machine, runId: string): Promise<boolean> {
  if (!(await isRecorded(store, runId))) return !(await endedEarly(store, machine, runId));
  return (await checkedStatus(store, machine, runId)).status === "finished";
}
