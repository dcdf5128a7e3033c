import { createRequire } from "node:module";
import { availableParallelism, totalmem } from "node:os";
import { Piscina } from "piscina";
import type { StageEvent } from "../../functions/workflow/invoke.js";
import { range } from "../../shared/base/arrays.js";
import { enableRelaxedSimd } from "../../shared/kernel/instance.js";
import { enableThreads, takingCore } from "../../shared/kernel/threads.js";
import type { WorkerJob } from "./worker.js";

/** Whatever runs the handlers. */
export interface Workers {
  /** How many tasks can run at once. */
  count: number;
  invoke(stage: string, event: StageEvent): Promise<unknown>;
  close(): Promise<void>;
}

/** A thread a core, or fewer where the machine could not hold that many tasks of half the allowed memory. */
export function threadPool(store: string, memoryMb: number): Workers {
  const affordable = Math.floor(totalmem() / 2 ** 20 / (memoryMb / 2));
  const count = Math.max(1, Math.min(availableParallelism(), affordable));
  enableRelaxedSimd();
  enableThreads(availableParallelism());
  const threads: { pool: Piscina<WorkerJob, unknown>; tasks: number }[] = [];
  const threadAt = (index: number) => (threads[index] ??= { pool: startThread(), tasks: 0 });
  // The others start when they are first needed.
  range(Math.min(2, count)).forEach(threadAt);
  let closed = false;

  return {
    count,
    async invoke(stage, event) {
      if (closed) throw new Error("the run has ended");
      // Among the least busy, a block goes to the thread that had it before, whose cache still holds its ratings.
      const turns = range(count).map((turn) => (blockOf(event) + turn) % count);
      const thread = threadAt(turns.sort((a, b) => (threads[a]?.tasks ?? 0) - (threads[b]?.tasks ?? 0))[0]);
      thread.tasks++;
      return takingCore(() => thread.pool.run({ stage, event, store })).finally(() => thread.tasks--);
    },
    async close() {
      closed = true;
      await Promise.all(threads.map(({ pool }) => pool.destroy()));
    },
  };
}

function startThread(): Piscina<WorkerJob, unknown> {
  return new Piscina({
    filename: createRequire(import.meta.url).resolve("#worker"),
    minThreads: 1,
    maxThreads: 1,
    recordTiming: false,
    // The caller's own flags, such as --input-type, mean nothing to a worker file.
    execArgv: [],
  });
}

function blockOf(event: StageEvent): number {
  return ("task" in event && (event.task as { block?: number }).block) || 0;
}
