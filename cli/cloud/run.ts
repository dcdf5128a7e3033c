// Starts and resumes runs on the deployed stack.
import { FIRST_STAGE } from "../../functions/workflow/stages.js";
import { InputError, messageOf } from "../../shared/base/errors.js";
import type { JobRequest } from "../../shared/recommender/request.js";
import type { Deployed } from "../../shared/runs/aws/deployment.js";
import { commandFor } from "../../shared/runs/hints.js";
import { WORKFLOW_VERSION, type RunRequest, type RunState } from "../../shared/runs/state.js";
import { createRun, markEnded, newRunId, resumeRun } from "../../shared/runs/status.js";
import type { RunSummary } from "../../shared/runs/summary.js";
import { runKeys } from "../../shared/store/keys.js";
import { getJson } from "../../shared/store/objects.js";
import { show } from "../common.js";
import { watched } from "../watch.js";
import { follow } from "./follow.js";
import { copyInputsToStack, stackCanRead } from "./inputs.js";
import type { Target } from "./target.js";

type Cloud = Required<Target>;

export async function startInCloud(cloud: Cloud, original: JobRequest): Promise<string> {
  checkStack(original, cloud.deployment);
  const request = await copyInputsToStack(original, cloud.store, cloud.deployment);
  return launch(cloud, await createRun(cloud.store, { runId: newRunId(), ...request }, FIRST_STAGE[request.job]));
}

export async function resumeInCloud(cloud: Cloud, runId: string): Promise<string> {
  const request = await getJson<RunRequest>(cloud.store, runKeys(runId).request);
  checkStack(request, cloud.deployment);
  if (!stackCanRead(request.input, cloud.deployment)) {
    throw new InputError(`run ${runId} reads ${request.input}, and the stack cannot: resume it with --local`);
  }
  return launch(cloud, await resumeRun(cloud.store, runId));
}

/** Prints the run's summary once it has ended, or with `detach` only how to find it. */
export async function seeThrough<Summary extends RunSummary>(
  cloud: Cloud,
  runId: string,
  flags: { json?: boolean; detach?: boolean },
  describe: (summary: Summary) => string[],
): Promise<void> {
  const { stack, store } = cloud.deployment;
  const started = `Run ${runId} is under way on stack ${stack}.`;
  if (flags.detach) {
    const next = `${commandFor("status --follow", runId, cloud.store)} follows it.`;
    return show(flags, { runId, stack, store }, () => [started, next]);
  }
  console.error(`${started} Ctrl-C leaves it running.`);
  show(flags, await watched((watch) => follow<Summary>(cloud, runId, watch)), describe);
}

async function launch({ store, deployment }: Cloud, state: RunState): Promise<string> {
  try {
    await deployment.machine.start(state);
    return state.runId;
  } catch (error) {
    await markEnded(store, state, "failed", { Error: "NotStarted", Cause: messageOf(error) });
    throw new Error(`stack ${deployment.stack} did not start run ${state.runId}: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

function checkStack({ options }: JobRequest, { stack, memory, workflowVersion }: Deployed): void {
  if (workflowVersion !== WORKFLOW_VERSION) {
    throw new InputError(`stack ${stack} runs another release of halfstep: deploy this one over it, or use that one`);
  }
  if (options.memory <= memory) return;
  throw new InputError(
    `--memory ${options.memory} is more than the ${memory} MB of stack ${stack}'s Lambdas: lower it, or deploy with more`,
  );
}
