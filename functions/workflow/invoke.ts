// Runs a stage's handler. Lambda and the local workers both come in here.
import { InputError } from "../../shared/base/errors.js";
import { addUsage, noUsage, type Usage } from "../../shared/runs/bill.js";
import { versionFailure, type RunRequest, type RunState, type TaskResult } from "../../shared/runs/state.js";
import { saveCheckpoint } from "../../shared/runs/status.js";
import { checkFormat } from "../../shared/store/format.js";
import { runKeys } from "../../shared/store/keys.js";
import { metered } from "../../shared/store/metered.js";
import { deletePrefix, getJson, putJson } from "../../shared/store/objects.js";
import type { OpenStore } from "../../shared/store/store.js";
import { advance } from "./advance.js";
import { cacheFor } from "./cache.js";
import recordFailure from "./record-failure.js";
import { DONE, FAILED, fansOut, REFUSED, type AnyFanOut, type AnyStep, type Run } from "./stage.js";
import { isStage, RECORD_FAILURE, STAGES } from "./stages.js";

/** What differs between Lambda and a laptop. */
export interface Platform {
  store: string;
  open: OpenStore;
  /** How long a task that could go on does so before it saves its work. */
  sliceSeconds: number;
}

export interface TaskEvent {
  runId: string;
  task: unknown;
}

export type StageEvent = RunState | TaskEvent;

export async function invoke(name: string, event: StageEvent, platform: Platform): Promise<RunState | TaskResult> {
  if (name === RECORD_FAILURE) return recordFailure(await platform.open(platform.store), event as RunState);
  if (!isStage(name)) throw new Error(`there is no stage ${name}`);
  const stage = STAGES[name];
  const { run, used } = await begin(event.runId, platform);
  return fansOut(stage)
    ? runTask(stage, run, event as TaskEvent, used)
    : runStep(name, stage, run, event as RunState, used);
}

let lastRequest: { location: string; request: RunRequest } | undefined;

async function begin(runId: string, platform: Platform): Promise<{ run: Run; used: () => Usage }> {
  const started = performance.now();
  const usage = noUsage();
  const open: OpenStore = async (location) => metered(await platform.open(location), usage);
  const store = await open(platform.store);
  const keys = runKeys(runId);
  const location = `${store.location}/${keys.root}`;
  const request =
    lastRequest?.location === location
      ? lastRequest.request
      : checkFormat(await getJson<RunRequest>(store, keys.request), location);
  lastRequest = { location, request };
  const cached = cacheFor(location, request.options.memory);
  const deadline = Date.now() + platform.sliceSeconds * 1000;
  const used = () => {
    const taskSeconds = Math.ceil(performance.now() - started) / 1000;
    return { ...usage, invocations: 1, taskSeconds, longestTaskSeconds: taskSeconds };
  };
  return { run: { request, options: request.options, store, keys, cached, open, deadline }, used };
}

async function runTask(stage: AnyFanOut, run: Run, { task }: TaskEvent, used: () => Usage): Promise<TaskResult> {
  const report = () => {
    const { taskSeconds, reads, writes, bytesRead, bytesWritten } = used();
    return { taskSeconds, reads, writes, bytesRead, bytesWritten };
  };
  try {
    const value = await (await stage.load()).default(run, task);
    return { used: report(), value };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // In the store, because a message from every task could overflow the Map's result.
    await putJson(run.store, run.keys.failure, error.message);
    return { used: report(), failed: true };
  }
}

async function runStep(name: string, stage: AnyStep, run: Run, state: RunState, used: () => Usage): Promise<RunState> {
  try {
    const outdated = versionFailure(state);
    if (outdated) throw new InputError(outdated.Cause);
    if (state.results.some(({ failed }) => failed)) throw new InputError(await getJson(run.store, run.keys.failure));
    const usage = withFanOut(state);
    const { step, messages } = state;
    const finished = state.results.map(({ value }, i) => ({ stage: state.next, task: state.tasks[i], result: value }));
    const handler = (await stage.load()).default;
    const answer = await handler({ ...run, step, messages, usage }, state.input, finished);
    const { discard = [] } = answer;
    // The step's transitions are itself and the Choice after it; still to come are the checkpoint, and a list for each discard.
    const own = addUsage(used(), { transitions: 2, reads: 1, writes: 1 + discard.length, seconds: used().taskSeconds });
    const next = advance({ ...state, usage: { ...usage, [name]: addUsage(usage[name] ?? noUsage(), own) } }, answer);
    const ended = next.next === DONE || next.next === REFUSED;
    const saved = await saveCheckpoint(run.store, run.request, next, ended ? "finished" : "running");
    if (saved) for (const prefix of discard) await deletePrefix(run.store, prefix);
    return next;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const cause = { Error: error.name, Cause: error.message.slice(0, 10_000) };
    return { ...state, next: FAILED, tasks: [], results: [], handOver: false, error: cause };
  }
}

/** The run's usage, with that of the fan-out that has just ended. */
function withFanOut({ usage, next, results, clock }: RunState): Record<string, Usage> {
  if (results.length === 0) return usage;
  const map = { transitions: 1, seconds: clock > 0 ? Math.max(0, Date.now() - clock) / 1000 : 0 };
  const total = results.reduce(
    (sum, { used }) => addUsage(sum, { ...used, invocations: 1, transitions: 1, longestTaskSeconds: used.taskSeconds }),
    addUsage(usage[next] ?? noUsage(), map),
  );
  return { ...usage, [next]: total };
}
