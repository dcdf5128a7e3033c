// The program of the keeper and the helper threads. The build turns it into text, so that no bundle needs a file for it.
import { BroadcastChannel, Worker, workerData } from "node:worker_threads";
import { differentiating, solving, summing } from "./batches.js";
import { multiplying } from "./gram.js";
import { currentVariant, useVariant } from "./instance.js";
import { spareCores, type Job, type Team, type Work } from "./team.js";
import { searching } from "./top.js";

/** After this long without a job a helper ends, which frees its memory. */
const IDLE_MILLISECONDS = 5000;

const WORKS: Work<object, object>[] = [solving, summing, differentiating, multiplying, searching];

/** The keeper is given this script, and a helper its place and the job for which it was started. */
const given = workerData as { team: Team } & ({ source: string } | { place: number; job: Job });
const { team } = given;
const channel = new BroadcastChannel(team.channel);

function onJob(take: (job: Job) => void): void {
  channel.onmessage = (message) => take((message as { data: Job }).data);
}

/** A caller is blocked while it waits, and could not hear of a death itself. The keeper does nothing but listen. */
function keep(source: string): void {
  const living = new Set<number>();
  const start = (place: number, job: Job) => {
    let cause = "it was stopped";
    living.add(place);
    new Worker(source, { eval: true, execArgv: [], workerData: { team, place, job } })
      .on("error", (error) => (cause = error.message))
      .on("exit", (code) => {
        if (code !== 0) Buffer.from(team.cause.fill(0).buffer).write(cause);
        Atomics.add(team.lives, place, 1);
        living.delete(place);
      });
  };
  onJob((job) => job.working.forEach((_, place) => living.has(place) || start(place, job)));
}

/** An error ends the thread with the job still marked as in its hands, which is how the caller learns of it. */
function help(place: number, first: Job): void {
  const idle = setTimeout(() => channel.close(), IDLE_MILLISECONDS);
  const join = (job: Job) => {
    if (place >= job.working.length) return;
    // The mark of a helper that died in this place must stay.
    if (Atomics.compareExchange(job.working, place, 0, Atomics.load(team.lives, place)) !== 0) return;
    if (Atomics.load(job.next, 0) < job.pieces) takePieces(job, place);
    Atomics.store(job.working, place, 0);
    Atomics.notify(job.working, place);
    idle.refresh();
  };
  onJob(join);
  join(first);
}

function takePieces(job: Job, place: number): void {
  const work = WORKS.find(({ name }) => name === job.work);
  if (!work) throw new Error(`there is no work called "${job.work}"`);
  if (job.variant !== currentVariant() && !useVariant(job.variant)) return;
  const doPiece = work.prepare(job.inputs, job.outputs);
  // A task that has started meanwhile gets its core back.
  while (place < spareCores(team)) {
    const piece = Atomics.add(job.next, 0, 1);
    if (piece >= job.pieces) return;
    doPiece(piece);
  }
}

if ("source" in given) keep(given.source);
else help(given.place, given.job);
