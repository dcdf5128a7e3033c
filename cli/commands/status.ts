import type { Command } from "commander";
import { checkedStatus } from "../../shared/runs/aws/checked-status.js";
import { resumeHint } from "../../shared/runs/hints.js";
import { getSummary } from "../../shared/runs/summary.js";
import { ifWhole } from "../../shared/store/objects.js";
import { awaitUpload, follow, isUploadWaiting } from "../cloud/follow.js";
import { latestRun, targetOf, withTargetFlags, type Target, type TargetFlags } from "../cloud/target.js";
import { show } from "../common.js";
import { describeEnding } from "../print/ending.js";
import { describeSummary } from "../print/summary.js";
import { printable } from "../print/text.js";
import { watched } from "../watch.js";

export default function status(command: Command): void {
  withTargetFlags(command)
    .description("show a run's progress, or why it failed")
    .argument("[run]", "a run's id (default: the latest)")
    .option("--follow", "show its progress until it ends, and then its summary")
    .action(async (given: string | undefined, flags: TargetFlags & { follow?: boolean }) => {
      const target = await targetOf(flags, { bestEffort: true });
      if (flags.follow && !given) await awaitUpload(target);
      else if (!given && (await isUploadWaiting(target)))
        console.error("An upload is waiting: --follow waits for its run");
      const runId = given ?? (await latestRun(target.store, "run", () => true));
      if (flags.follow) return show(flags, await watched((watch) => follow(target, runId, watch)), describeSummary);
      await showStatus(target, runId, flags);
    });
}

async function showStatus({ store, deployment }: Target, runId: string, flags: TargetFlags): Promise<void> {
  const { job, input, created, updated, status, error, checkpoint, execution } = await checkedStatus(
    store,
    deployment?.machine,
    runId,
  );
  const { next: stage, doing, messages } = checkpoint;
  const summary = status === "finished" ? await ifWhole(getSummary(store, runId)) : undefined;
  const where = execution && { stack: deployment?.stack, execution: checkpoint.execution };
  const outcome = summary && { published: summary.published, withheld: summary.withheld };
  const result = { runId, job, input, status, stage, doing, created, updated, ...where, ...outcome, error, messages };

  const resume = `${resumeHint(checkpoint, store)}.`;
  const lastStep = `Its last step was ${Math.round((Date.now() - updated) / 1000)} s ago.`;
  const details = {
    running: [`Now in ${stage}: ${doing}. ${lastStep}`, ...(execution ? [] : [`Its process may have died. ${resume}`])],
    finished: summary ? describeEnding(summary) : ["Its summary is missing or damaged."],
    stopped: [`It was in ${stage}: ${doing}.`, resume],
    failed: [`It failed in ${stage}: ${error?.Cause}`, ...(error?.Error === "InputError" ? [] : [resume])],
  };
  const heading = `Run ${runId} (${job} on ${input}): ${status}${where ? `, on stack ${where.stack}` : ""}.`;
  show(flags, result, () => [heading, ...details[status]].flatMap((line) => line.split("\n")).map(printable));
}
