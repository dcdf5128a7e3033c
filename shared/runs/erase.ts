// Removes all that a store holds of one user. A model cannot unlearn, so whole runs go.
import { parquetRead } from "hyparquet";
import { InputError } from "../base/errors.js";
import { quoteForMessage } from "../base/format.js";
import { otherSpelling, withoutPointZero } from "../input/values/id-spelling.js";
import { runKeys, RUNS_PREFIX, UPLOADS_PREFIX } from "../store/keys.js";
import { ifPresent } from "../store/objects.js";
import type { ObjectInfo, Store } from "../store/store.js";
import { commandFor } from "./hints.js";
import { readPointer } from "./pointer.js";
import { removeRuns } from "./prune.js";
import { JOBS, type Job } from "./state.js";
import { inProgress, listRuns, type RunStatus } from "./status.js";

export interface Erasure {
  user: string;
  /** Finished runs that held the user. */
  removed: string[];
  /** Failed and stopped runs, whose working files cannot be searched. */
  removedUnfinished: string[];
  /** The keys of other files: uploads, a live run's rejects, and what late tasks left behind. */
  removedFiles: string[];
  /** The live runs, none of which holds the user. */
  live: { job: Job; runId: string; input: string }[];
}

/** Between them, these columns name everyone of whom a finished run knows anything. */
const USER_COLUMNS = { ratings: "user", users: "user", clusters: "id" };

const hasUsers = ({ job, input }: Pick<RunStatus, "job" | "input">) =>
  job === "train" || job === "stats" || input === "factors:users";

/** @throws InputError, having removed nothing, while a live run holds the user or a run is in progress. */
export async function eraseUser(store: Store, user: string): Promise<Erasure> {
  // Before the runs are listed, so that the files of one that starts meanwhile are not taken for leftovers.
  const files = [...(await store.list(RUNS_PREFIX)), ...(await store.list(UPLOADS_PREFIX))];
  const runs = await listRuns(store);
  const busy = runs.find(inProgress);
  if (busy) {
    const stop = commandFor("stop", busy.runId, store);
    throw new InputError(`run ${busy.runId} is in progress, so nothing was erased: wait for it, or use ${stop}`);
  }
  const live = await liveRuns(store);
  for (const run of live.filter(hasUsers)) {
    if (await tablesHold(store, run.runId, user)) throw stillLive(run, user);
  }

  const isLive = ({ runId }: RunStatus) => live.some((run) => run.runId === runId);
  const holding: RunStatus[] = [];
  const unfinished: RunStatus[] = [];
  const unwanted = [UPLOADS_PREFIX];
  for (const run of runs.filter(hasUsers)) {
    const keys = runKeys(run.runId);
    const inRejects = await rejectsMention(store, run.runId, user);
    if (isLive(run)) unwanted.push(keys.work, ...(inRejects ? [keys.rejects] : []));
    else if (run.status !== "finished") unfinished.push(run);
    else if (inRejects || (await tablesHold(store, run.runId, user))) holding.push(run);
    else unwanted.push(keys.work);
  }
  await removeAll(store, [...holding, ...unfinished]);

  const roots = [UPLOADS_PREFIX, ...runs.map(({ runId }) => runKeys(runId).root)];
  const isUnder = (key: string, prefixes: string[]) => prefixes.some((prefix) => key.startsWith(prefix));
  const removedFiles = files.map(({ key }) => key).filter((key) => isUnder(key, unwanted) || !isUnder(key, roots));
  await store.delete(removedFiles);
  const ids = (some: RunStatus[]) => some.map(({ runId }) => runId);
  return { user, removed: ids(holding), removedUnfinished: ids(unfinished), removedFiles, live };
}

async function liveRuns(store: Store): Promise<Erasure["live"]> {
  const pointers = await Promise.all(JOBS.map((job) => readPointer(store, job)));
  return JOBS.flatMap((job, i) => {
    const live = pointers[i]?.live;
    return live ? [{ job, runId: live.runId, input: live.input }] : [];
  });
}

function stillLive({ job, runId, input }: Erasure["live"][number], user: string): InputError {
  const first = job === "cluster" ? "" : `Take their rows out of ${input}, and out of any file of users beside it. `;
  return new InputError(
    `the live ${job} run, ${runId}, holds user ${quoteForMessage(user)}, so nothing was erased. ` +
      `${first}Run \`halfstep ${job}\` again, and erase once the new run is live`,
  );
}

async function removeAll(store: Store, runs: RunStatus[]): Promise<void> {
  for (const job of JOBS) {
    const ofJob = runs.filter((run) => run.job === job);
    const removed = await removeRuns(store, job, ofJob);
    const left = ofJob.find(({ runId }) => !removed.includes(runId));
    if (left) throw new Error(`run ${left.runId} went live or was resumed meanwhile, so the user is not erased yet`);
  }
}

async function tablesHold(store: Store, runId: string, user: string): Promise<boolean> {
  for (const [table, column] of Object.entries(USER_COLUMNS)) {
    for (const part of await store.list(runKeys(runId).tableFolder(table))) {
      if (await columnHolds(store, part, column, user)) return true;
    }
  }
  return false;
}

async function columnHolds(store: Store, { key, size }: ObjectInfo, column: string, user: string): Promise<boolean> {
  const spellings = [user, otherSpelling(user) ?? user];
  const slice = async (start: number, end = size) =>
    new Uint8Array((await store.get(key, { range: { start, end } })).bytes).buffer;
  let found = false;
  await parquetRead({
    file: { byteLength: size, slice },
    columns: [column],
    onChunk: ({ columnData }) => void (found ||= spellings.some((id) => Array.prototype.includes.call(columnData, id))),
  });
  return found;
}

/** A rejected row has no columns to go by, so the id counts wherever it stands as a word. */
async function rejectsMention(store: Store, runId: string, user: string): Promise<boolean> {
  const rejects = await ifPresent(store.get(runKeys(runId).rejects));
  const escaped = withoutPointZero(user)
    .replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")
    .replaceAll('"', '"+');
  const asWord = new RegExp(`(?<![\\p{L}\\p{N}])${escaped}(?![\\p{L}\\p{N}])`, "u");
  return rejects !== undefined && asWord.test(new TextDecoder().decode(rejects.bytes));
}
