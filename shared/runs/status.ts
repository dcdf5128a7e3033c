import { randomBytes } from "node:crypto";
import pMap from "p-map";
import { InputError } from "../base/errors.js";
import { checkFormat, FORMAT_VERSION, type Versioned } from "../store/format.js";
import { runKeys, STATUS_PREFIX } from "../store/keys.js";
import { getJson, ifPresent, putJson, REQUESTS_AT_ONCE } from "../store/objects.js";
import type { Store } from "../store/store.js";
import { versionFailure, WORKFLOW_VERSION, type Failure, type Job, type RunRequest, type RunState } from "./state.js";

/** A run's progress, rewritten after each step. A killed run stays `running`. */
export interface RunStatus extends Versioned {
  runId: string;
  job: Job;
  input: string;
  created: number;
  updated: number;
  status: "running" | "finished" | "failed" | "stopped";
  error?: Failure;
  checkpoint: RunState;
}

/** Ids sort by time: `20261220-014735-9f3a1c`. */
export function newRunId(now = new Date()): string {
  const time = now.toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
  return `${time}-${randomBytes(3).toString("hex")}`;
}

/** The input of a run's first execution. */
export function firstState(runId: string, stage: string): RunState {
  const empty = { step: 0, tasks: [], results: [], messages: [], usage: {}, clock: 0, events: 0 };
  return {
    workflowVersion: WORKFLOW_VERSION,
    runId,
    next: stage,
    doing: "Planning",
    execution: runId,
    handOver: false,
    ...empty,
  };
}

/** Records a new run, and gives the state to start its execution with. */
export async function createRun(
  store: Store,
  job: Omit<RunRequest, "formatVersion" | "created">,
  firstStage: string,
): Promise<RunState> {
  const request: RunRequest = { formatVersion: FORMAT_VERSION, created: Date.now(), ...job };
  const state = firstState(request.runId, firstStage);
  await putJson(store, runKeys(request.runId).request, request);
  await saveCheckpoint(store, request, state, "running");
  return state;
}

/** Marks an unfinished run as running again, and gives the state to start a new execution with. */
export async function resumeRun(store: Store, runId: string): Promise<RunState> {
  const run = await readStatus(store, runId);
  if (run.status === "finished") throw new InputError(`run ${runId} has finished, so there is nothing to resume`);
  const outdated = versionFailure(run.checkpoint);
  if (outdated) {
    await markEnded(store, runId, "failed", outdated);
    throw new InputError(outdated.Cause);
  }
  const state = { ...run.checkpoint, execution: `${runId}-r${Date.now().toString(36)}`, clock: 0, handOver: false };
  await saveCheckpoint(store, run, state, "running");
  return state;
}

export function saveCheckpoint(
  store: Store,
  { runId, job, input, created }: Omit<RunRequest, "options">,
  checkpoint: RunState,
  status: RunStatus["status"],
): Promise<void> {
  const run = { formatVersion: FORMAT_VERSION, runId, job, input, created };
  return putJson(store, runKeys(runId).status, { ...run, updated: Date.now(), status, checkpoint } satisfies RunStatus);
}

/** Marks a run as ended early. Its checkpoint stays, so that it can be resumed. */
export async function markEnded(store: Store, runId: string, status: "failed" | "stopped", error?: Failure) {
  const current = await readStatus(store, runId);
  if (current.status === "finished") return;
  await putJson(store, runKeys(runId).status, { ...current, updated: Date.now(), status, error } satisfies RunStatus);
}

export async function readStatus(store: Store, runId: string): Promise<RunStatus> {
  const status = /^[\w-]+$/.test(runId) && (await ifPresent(getJson<RunStatus>(store, runKeys(runId).status)));
  if (!status) throw new InputError(`there is no run ${runId} in ${store.location}: \`halfstep runs\` lists them`);
  return checkFormat(status, `run ${runId}`);
}

/** All runs, newest first. */
export async function listRuns(store: Store): Promise<RunStatus[]> {
  const objects = (await store.list(STATUS_PREFIX)).filter(({ key }) => key.endsWith(".json"));
  const runs = await pMap(objects, ({ key }) => ifPresent(getJson<RunStatus>(store, key)), {
    concurrency: REQUESTS_AT_ONCE,
  });
  return runs.filter((run) => run !== undefined).sort((a, b) => b.created - a.created);
}
