import { InputError } from "../base/errors.js";
import type { Store } from "../store/store.js";
import { commandFor } from "./hints.js";
import { readStatus } from "./status.js";
import { getSummary, type RunSummary } from "./summary.js";

/** A run ended early for a reason other than its input. It can be resumed. */
export class RunError extends Error {
  override readonly name = "RunError";
  constructor(
    readonly runId: string,
    what: string,
    store: Store,
  ) {
    super(`run ${runId} ${what}. ${commandFor("resume", runId, store)} carries on from its last checkpoint`);
  }
}

/** The summary of a run that has ended, or the reason why it has none. */
export async function summaryOrFailure<Summary extends RunSummary>(store: Store, runId: string): Promise<Summary> {
  const { status, error, checkpoint } = await readStatus(store, runId);
  if (status === "finished") return getSummary<Summary>(store, runId);
  if (error?.Error === "InputError") throw new InputError(error.Cause);
  throw new RunError(
    runId,
    error ? `failed in ${checkpoint.next}: ${error.Cause}` : `was stopped in ${checkpoint.next}`,
    store,
  );
}
