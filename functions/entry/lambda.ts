// The entry point of every Lambda.
import { availableParallelism } from "node:os";
import type { LambdaFunctionURLEvent } from "aws-lambda";
import { enableRelaxedSimd, enableThreads } from "../../shared/kernel/index.js";
import { MEMORY_MB_A_CORE } from "../../shared/recommender/prepare/sizing.js";
import type { Machine } from "../../shared/runs/aws/machine.js";
import { openStore } from "../../shared/store/open.js";
import { invoke, type StageEvent } from "../workflow/invoke.js";
import { SLICE_SECONDS } from "../workflow/limits.js";
import { CHECK_MODEL_AGE, SERVE, TRIGGER, type Environment } from "./environment.js";
import checkModelAge from "./model-age.js";
import type { TriggerEvent, TriggerSettings } from "./trigger.js";

const environment = process.env as Environment;
const { HALFSTEP_HANDLER: name, HALFSTEP_STORE: store } = environment;

// An emulator may run this on Node 20, and should still compute what the command line does.
enableRelaxedSimd();

export async function handler(event: unknown): Promise<unknown> {
  if (name === SERVE) return (await import("./url.js")).default(event as LambdaFunctionURLEvent, store);
  if (name === TRIGGER) return runTrigger(event as TriggerEvent);
  if (name === CHECK_MODEL_AGE)
    return checkModelAge(await openStore(store), Number(environment.HALFSTEP_MAX_AGE_HOURS));
  return runStage(event as StageEvent);
}

function runStage(event: StageEvent) {
  // First, so that the log names the run even when the task runs out of time or memory.
  console.log(JSON.stringify({ stage: name, runId: event.runId, task: "task" in event ? event.task : undefined }));
  enableThreads(paidCores());
  return invoke(name, event, { store, open: openStore, sliceSeconds: SLICE_SECONDS });
}

/** Lambda shows a function more processors than it may use. */
function paidCores(): number {
  const memoryMb = Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE ?? MEMORY_MB_A_CORE);
  return Math.min(availableParallelism(), Math.ceil(memoryMb / MEMORY_MB_A_CORE));
}

let machine: Machine | undefined;

async function runTrigger(event: TriggerEvent) {
  const { HALFSTEP_MACHINE = "", HALFSTEP_TRIGGER = "" } = environment;
  const { default: trigger } = await import("./trigger.js");
  const { deployedMachine, sfnClient } = await import("../../shared/runs/aws/machine.js");
  machine ??= deployedMachine(HALFSTEP_MACHINE, sfnClient());
  const decision = await trigger(event, {
    ...(JSON.parse(HALFSTEP_TRIGGER) as TriggerSettings),
    store: await openStore(store),
    open: openStore,
    machine,
  });
  console.log(JSON.stringify({ event: event["detail-type"], ...decision }));
  return decision;
}
