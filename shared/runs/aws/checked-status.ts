import type { Store } from "../../store/store.js";
import { listRuns, markEnded, readStatus, type RunStatus } from "../status.js";
import type { Execution, Machine } from "./machine.js";

export interface CheckedStatus extends RunStatus {
  /** The execution that carries the run. There is none for a local run, or for an instant during a handover. */
  execution?: Execution;
}

/**
 * A run's status, corrected by what Step Functions knows. An execution that was stopped in the console, or that met an
 * error which no Catch can take, never got to record its own end.
 */
export async function checkedStatus(store: Store, machine: Machine | undefined, runId: string): Promise<CheckedStatus> {
  for (let run = await readStatus(store, runId); ;) {
    const execution = await machine?.describe(run.checkpoint.execution);
    if (run.status !== "running" || (execution?.status !== "failed" && execution?.status !== "stopped"))
      return { ...run, execution };
    // It may have recorded its end, or been resumed, since the status was read.
    const again = await readStatus(store, runId);
    if (again.updated === run.updated) return { ...run, ...execution, status: execution.status, execution };
    run = again;
  }
}

/** Writes down the end of each run whose execution never got to, so that all who read only the store know of it. */
export async function recordEndedRuns(store: Store, machine: Machine): Promise<void> {
  for (const { runId } of (await listRuns(store)).filter(({ status }) => status === "running")) {
    const { status, checkpoint, error } = await checkedStatus(store, machine, runId);
    if (status === "failed" || status === "stopped") await markEnded(store, checkpoint, status, error);
  }
}
