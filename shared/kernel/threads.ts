// Spreads one call of the kernel over the cores that are idle. team.ts says who does what.
import { BroadcastChannel, getEnvironmentData, setEnvironmentData, threadId, Worker } from "node:worker_threads";
import { threadSource } from "#kernel-binary";
import { currentVariant } from "./instance.js";
import { SharedRoom } from "./shared-memory.js";
import { sharedCounters, spareCores, type Job, type Team, type Work } from "./team.js";

/** Under this name, a thread hands the team down to the workers that it starts. */
const HANDED_DOWN = "halfstep:team";
/** A helper is woken for no fewer multiply-adds than this, about half a millisecond's. */
const LEAST_SHARE = 5e6;
/** Nor for fewer than this many for each byte that it must first copy. */
const LEAST_SHARE_A_BYTE = 20;
/** The most memory that all the helpers of one call may take, for their own copies of its matrices. */
export const HELPER_BYTES = 256 * 2 ** 20;
const CAUSE_BYTES = 500;
/** How often a waiting caller looks whether its helper still lives. */
const LOOK_MILLISECONDS = 50;

export interface WorkSize {
  pieces: number;
  multiplyAdds: number;
  /** What each thread copies into its kernel. */
  bytesEach: number;
}

let channel: BroadcastChannel | undefined;

const currentTeam = () => getEnvironmentData(HANDED_DOWN) as Team | undefined;

/** Lets the kernel use so many cores, in this thread and in workers started later. Only the first call counts. */
export function enableThreads(cores: number): void {
  if (cores < 2 || currentTeam()) return;
  const team: Team = {
    channel: `${HANDED_DOWN}:${threadId}`,
    cores,
    tasks: sharedCounters(1),
    lives: sharedCounters(cores - 1).fill(1),
    cause: new Uint8Array(new SharedArrayBuffer(CAUSE_BYTES)),
  };
  setEnvironmentData(HANDED_DOWN, team);
  const keeper = new Worker(threadSource, { eval: true, execArgv: [], workerData: { team, source: threadSource } });
  keeper.on("error", (error) => process.emitWarning(`halfstep goes on with one thread a task: ${error.message}`));
  keeper.unref();
}

/** Counts a core as taken while the task runs, so that helpers leave it alone. */
export async function takingCore<Result>(task: () => Promise<Result>): Promise<Result> {
  const tasks = currentTeam()?.tasks;
  if (tasks) Atomics.add(tasks, 0, 1);
  try {
    return await task();
  } finally {
    if (tasks) Atomics.sub(tasks, 0, 1);
  }
}

/** Does every piece of the work, which writes to the arrays that are the fields of `outputs`. */
export function runPieces<Inputs extends object, Outputs extends object>(
  work: Work<Inputs, Outputs>,
  inputs: Inputs,
  outputs: Outputs,
  { pieces, multiplyAdds, bytesEach }: WorkSize,
): void {
  const team = currentTeam();
  const leastShare = Math.max(LEAST_SHARE, LEAST_SHARE_A_BYTE * bytesEach);
  const useful = Math.min(pieces - 1, multiplyAdds / leastShare - 1, HELPER_BYTES / bytesEach);
  const helpers = team ? Math.min(spareCores(team), Math.floor(useful)) : 0;
  if (!team || helpers < 1) {
    const doPiece = work.prepare(inputs, outputs);
    for (let piece = 0; piece < pieces; piece++) doPiece(piece);
    return;
  }

  const room = new SharedRoom();
  const job = {
    work: work.name,
    variant: currentVariant(),
    inputs: room.share(inputs),
    outputs: room.share(outputs),
    pieces,
    next: sharedCounters(1),
    working: sharedCounters(helpers),
  };
  try {
    runJob(team, job, () => work.prepare(inputs, job.outputs));
    room.copyBack(outputs);
  } finally {
    room.release();
  }
}

/** Returns or throws only once no helper touches the job's arrays any more. */
function runJob(team: Team, job: Job, prepare: () => (piece: number) => void): void {
  channel ??= new BroadcastChannel(team.channel).unref();
  channel.postMessage(job);
  let finished: boolean[];
  try {
    const doPiece = prepare();
    for (let piece; (piece = Atomics.add(job.next, 0, 1)) < job.pieces;) doPiece(piece);
  } finally {
    Atomics.store(job.next, 0, job.pieces);
    finished = Array.from(job.working, (_, place) => waitForHelper(team, job, place));
  }
  if (finished.includes(false)) {
    throw new Error(`A thread of the task died: ${Buffer.from(team.cause).toString().split("\0")[0]}`);
  }
}

/** False if the helper died at its work. */
function waitForHelper({ lives }: Team, { working }: Job, place: number): boolean {
  for (;;) {
    const life = Atomics.load(working, place);
    if (life === 0) return true;
    if (life !== Atomics.load(lives, place)) return Atomics.load(working, place) === 0;
    Atomics.wait(working, place, life, LOOK_MILLISECONDS);
  }
}
