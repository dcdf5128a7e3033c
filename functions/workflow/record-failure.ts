import { versionFailure, type Failure, type RunState } from "../../shared/runs/state.js";
import { markEnded } from "../../shared/runs/status.js";
import type { Store } from "../../shared/store/store.js";

/** A Fail state takes 256 characters of error and 32,768 of cause. */
const MAX_ERROR_LENGTH = 256;
const MAX_CAUSE_LENGTH = 10_000;

/** How Lambda and Step Functions say that a task ran out of time or memory. */
const TOO_LARGE = /Sandbox\.Timedout|States\.Timeout|Task timed out|Runtime\.OutOfMemory|signal: killed/;

/** Writes down why the run failed. The checkpoint stays as it was. */
export default async function recordFailure(store: Store, state: RunState): Promise<RunState> {
  const unknownStage = { Error: "UnknownStage", Cause: `there is no stage ${state.next} here` };
  const error = versionFailure(state) ?? readable(state.error ?? unknownStage);
  await markEnded(store, state, "failed", error);
  return { ...state, error };
}

function readable({ Error: name, Cause: cause }: Failure): Failure {
  const message = (messageIn(cause) || name).slice(0, MAX_CAUSE_LENGTH);
  const advice = TOO_LARGE.test(`${name} ${message}`)
    ? " (a task ran out of time or memory: start a run with more --blocks, or deploy with more memory)"
    : "";
  return { Error: name.slice(0, MAX_ERROR_LENGTH), Cause: message + advice };
}

/** Lambda gives a thrown error's cause as JSON, stack and all. A timeout may have no cause. */
function messageIn(cause: string): string {
  try {
    const { errorMessage } = JSON.parse(cause) as { errorMessage?: unknown };
    return typeof errorMessage === "string" ? errorMessage : cause;
  } catch {
    return cause;
  }
}
