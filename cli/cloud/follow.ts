// Follows a run that something else carries out.
import { setTimeout as sleep } from "node:timers/promises";
import { checkedStatus } from "../../shared/runs/aws/checked-status.js";
import type { UploadWatch } from "../../shared/runs/aws/quiet-period.js";
import { summaryOrFailure } from "../../shared/runs/ending.js";
import { commandFor } from "../../shared/runs/hints.js";
import { listRuns, markEnded, readStatus } from "../../shared/runs/status.js";
import type { RunSummary } from "../../shared/runs/summary.js";
import { WATCH_KEY } from "../../shared/store/keys.js";
import { getJson, ifPresent } from "../../shared/store/objects.js";
import type { Watch } from "../runner/execute.js";
import type { Target } from "./target.js";

const POLL_MILLISECONDS = 1000;
/** What the trigger may take between the end of its waiting and the start of a run. */
const STARTING_MILLISECONDS = 10_000;

/** Waits while an upload may still be arriving, so that someone who has just made one follows its run and not the one before. */
export async function awaitUpload({ store, deployment }: Target): Promise<void> {
  for (let announced = false; deployment; announced = true) {
    const upload = await ifPresent(getJson<UploadWatch>(store, WATCH_KEY));
    if (!upload || Date.now() > upload.settledBy + STARTING_MILLISECONDS) return;
    const [latest] = await listRuns(store);
    if (latest && (latest.status === "running" || latest.created > upload.since)) return;
    if (!announced) console.error("Waiting for the upload to end");
    await sleep(POLL_MILLISECONDS);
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
        await markEnded(store, runId, ending.status, ending.error);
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
