// Follows a run that something else carries out.
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../shared/base/errors.js";
import { checkedStatus } from "../../shared/runs/aws/checked-status.js";
import { listInput } from "../../shared/runs/aws/quiet-period.js";
import { isUnseen, readSeen } from "../../shared/runs/aws/seen.js";
import { summaryOrFailure } from "../../shared/runs/ending.js";
import { commandFor } from "../../shared/runs/hints.js";
import { listRuns, markEnded, readStatus } from "../../shared/runs/status.js";
import type { RunSummary } from "../../shared/runs/summary.js";
import { openStore } from "../../shared/store/open.js";
import { StoreAccessError } from "../../shared/store/store.js";
import type { Watch } from "../runner/execute.js";
import type { Target } from "./target.js";

const POLL_MILLISECONDS = 1000;
/** The stack checks its input every five minutes, and may then wait twice five for it to stay the same. */
const PATIENCE_MINUTES = 16;

/** Whether the input has changed since the stack last looked at it. */
export async function isUploadWaiting({ store, deployment }: Target): Promise<boolean> {
  if (!deployment?.trainOnUpload) return false;
  try {
    return isUnseen(await listInput(await openStore(deployment.input)), await readSeen(store));
  } catch (error) {
    // Someone who may not see the input has not just uploaded to it.
    if (error instanceof StoreAccessError) return false;
    throw error;
  }
}

/** Waits until the stack has dealt with its input, so that someone who has just uploaded follows that upload's run. */
export async function awaitUpload(target: Target): Promise<void> {
  const { store, deployment } = target;
  if (!deployment?.trainOnUpload) return;
  const deadline = Date.now() + PATIENCE_MINUTES * 60_000;
  let waited = false;
  while (await isUploadWaiting(target)) {
    if (!waited)
      console.error("Waiting for the stack to take up the upload. A new bucket's first can take six minutes");
    waited = true;
    if (Date.now() > deadline) {
      throw new Error(
        `stack ${deployment.stack} has not taken up ${deployment.input} in ${PATIENCE_MINUTES} minutes: ` +
          "either files are still arriving, or the trigger's log has the cause",
      );
    }
    await sleep(POLL_MILLISECONDS);
  }

  const seen = await readSeen(store);
  if (waited && seen?.outcome === "unchanged") console.error("The input is the same as before, so no new run starts");
  if (seen?.outcome !== "no ratings") return;
  const [latest] = await listRuns(store);
  if (waited || !latest) {
    throw new InputError(
      `${deployment.input} holds no ratings, so no run has started: \`halfstep stats ${deployment.input}\` says why`,
    );
  }
}

/** Reports progress until the run ends, through any handovers. The signal ends the following, not the run. */
export async function follow<Summary extends RunSummary>(
  target: Target,
  runId: string,
  watch: Watch,
): Promise<Summary> {
  const { store, deployment } = target;
  let executionName: string | undefined;
  while (!watch.signal?.aborted) {
    const { status, checkpoint } = await readStatus(store, runId);
    const { next: stage, doing, tasks, messages } = checkpoint;
    watch.onProgress?.({ runId, stage, doing, done: 0, total: tasks.length, messages });
    if (status !== "running") return summaryOrFailure<Summary>(store, runId);

    executionName ??= checkpoint.execution;
    const last = await deployment?.machine.describe(executionName);
    if (deployment && last?.status !== "running") {
      const now = await checkedStatus(store, deployment.machine, runId);
      // An execution that ends badly on the brink of a handover leaves a checkpoint that names one which never starts.
      const ending = now.status === "running" && now.checkpoint.handOver && !now.execution ? last : now;
      if (ending?.status === "failed" || ending?.status === "stopped") {
        await markEnded(store, now.checkpoint, ending.status, ending.error);
        return summaryOrFailure<Summary>(store, runId);
      }
      executionName = now.checkpoint.execution;
    }
    await sleep(POLL_MILLISECONDS, undefined, { signal: watch.signal }).catch(() => undefined);
  }
  const again = commandFor("status --follow", runId, store);
  const stop = commandFor("stop", runId, store);
  throw new Error(`run ${runId} goes on. ${again} follows it again, and ${stop} stops it`);
}
