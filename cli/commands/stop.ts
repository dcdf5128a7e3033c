import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "commander";
import { checkedStatus } from "../../shared/runs/aws/checked-status.js";
import { resumeHint } from "../../shared/runs/hints.js";
import { markEnded, readStatus } from "../../shared/runs/status.js";
import { latestRun, targetOf, withTargetFlags, type Target, type TargetFlags } from "../cloud/target.js";
import { show } from "../common.js";
import { askToStop } from "../runner/stopping.js";

/** Step Functions' descriptions may lag a little behind what has happened. */
const CATCH_UP_MILLISECONDS = 300;

export default function stop(command: Command): void {
  withTargetFlags(command)
    .description("stop a run, here or on the stack, so that it can be resumed")
    .argument("[run]", "a run's id (default: the latest that is running)")
    .action(async (given: string | undefined, flags: TargetFlags) => {
      const target = await targetOf(flags);
      const runId = given ?? (await latestRun(target.store, "run in progress", ({ status }) => status === "running"));
      await stopRun(target, runId);
      const { status, checkpoint } = await readStatus(target.store, runId);
      const outcome =
        status === "stopped" ? `is stopped. ${resumeHint(checkpoint, target.store)}` : `had ${status} already`;
      show(flags, { runId, status }, () => [`Run ${runId} ${outcome}.`]);
    });
}

/** Looks again after each attempt, since a handover may have passed the run to another execution meanwhile. */
async function stopRun({ store, deployment }: Target, runId: string): Promise<void> {
  for (let stopRequested = false; ;) {
    const { status, error, execution, checkpoint } = await checkedStatus(store, deployment?.machine, runId);
    if (status === "finished") return;
    if (status !== "running") return markEnded(store, checkpoint, status, error);
    if (execution?.status === "running") {
      await deployment?.machine.stop(checkpoint.execution);
      await sleep(CATCH_UP_MILLISECONDS);
    } else if (stopRequested) return markEnded(store, checkpoint, "stopped");
    else {
      await askToStop(store, runId);
      stopRequested = true;
    }
  }
}
