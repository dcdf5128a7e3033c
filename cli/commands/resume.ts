import { Option, type Command } from "commander";
import { InputError } from "../../shared/base/errors.js";
import { checkedStatus } from "../../shared/runs/aws/checked-status.js";
import { commandFor } from "../../shared/runs/hints.js";
import { asksForCloud, latestRun, targetOf } from "../cloud/target.js";
import { show } from "../common.js";
import { describeSummary } from "../print/summary.js";
import { resumeLocally } from "../runner/local.js";
import { askToStop } from "../runner/stopping.js";
import { here, withRunFlags, type RunFlags } from "../start.js";

export default function resume(command: Command): void {
  withRunFlags(command)
    .description("carry a failed, stopped or killed run on from its last checkpoint, where it ran before")
    .argument("[run]", "a run's id (default: the latest that is unfinished)")
    .addOption(new Option("--local", "carry it on here, even if it ran on the stack").conflicts("detach"))
    .action(async (given: string | undefined, flags: RunFlags & { local?: boolean }) => {
      const { store, deployment } = await targetOf(flags, { bestEffort: flags.local });
      const runId = given ?? (await latestRun(store, "unfinished run", ({ status }) => status !== "finished"));
      const currentStatus = () => checkedStatus(store, deployment?.machine, runId);
      // A killed run looks like one that is at work in another terminal, and two must not share its files.
      const before = await currentStatus();
      if (before.status === "running" && before.execution?.status !== "running") await askToStop(store, runId);
      const { status, execution } = await currentStatus();
      if (status === "running" && execution?.status === "running") {
        const follow = commandFor("status --follow", runId, store);
        throw new InputError(`run ${runId} is still running on stack ${deployment?.stack}: ${follow} follows it`);
      }

      const onStack = asksForCloud(flags) || execution || (await deployment?.machine.describe(runId));
      if (deployment && onStack && !flags.local) {
        const { resumeInCloud, seeThrough } = await import("../cloud/run.js");
        await resumeInCloud({ store, deployment }, runId);
        return seeThrough({ store, deployment }, runId, flags, describeSummary);
      }
      const summary = await here(flags, (watch) => resumeLocally(store.location, runId, watch));
      show(flags, summary, describeSummary);
    });
}
