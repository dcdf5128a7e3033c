// What the threads of one process share. A call of the kernel posts a job, and works through its pieces together with
// any helper threads that join it. A keeper thread starts the helpers, and records their deaths.
import type { Variant } from "./instance.js";

/** Work in pieces whose results do not depend on who does them, or when. */
export interface Work<Inputs, Outputs> {
  /** By which a helper finds it: see helper.ts. */
  name: string;
  /** Sets up this thread's kernel, and gives a function that does one piece. */
  prepare(inputs: Inputs, outputs: Outputs): (piece: number) => void;
}

export interface Team {
  /** The name of the channel on which jobs are posted. */
  channel: string;
  cores: number;
  /** One number: how many tasks are running, each on a core of its own. */
  tasks: Int32Array;
  /** For each helper's place, a number that changes whenever its thread ends. It is never 0. */
  lives: Int32Array;
  /** Why a helper last died, in UTF-8 up to the first zero. */
  cause: Uint8Array;
}

export interface Job {
  work: string;
  /** The build of the kernel that the caller uses. The two round differently. */
  variant: Variant;
  inputs: object;
  outputs: object;
  pieces: number;
  /** One number: the first piece that nobody has taken. */
  next: Int32Array;
  /** For each helper that may join: its number in `lives` while it works on the job, and otherwise 0. */
  working: Int32Array;
}

export const sharedCounters = (length: number) => new Int32Array(new SharedArrayBuffer(length * 4));

/** The cores that no task is using. The helpers in that many places may work. */
export const spareCores = ({ cores, tasks }: Team) => cores - Math.max(1, Atomics.load(tasks, 0));
