// Stands where a warm Lambda does: runs one task at a time for its parent, and reports each one's CPU time and
// peak memory.
import { writeFileSync } from "node:fs";
import { enableRelaxedSimd, enableThreads, invoke, openStore } from "../../.cache/bundle/internals.js";
import { CORES } from "../harness/machine.js";
import { highWaterMb } from "../harness/measure.js";

const SLICE_SECONDS = 240;
const SAMPLE_MS = 20;

/** Gives a function that ends the watch, and tells the most that this process had resident during it. */
function watchMemory() {
  if (process.platform === "linux") {
    // 5 sets the high-water mark back to what is resident now: see proc(5).
    writeFileSync("/proc/self/clear_refs", "5");
    return () => highWaterMb("self");
  }
  let peak = 0;
  const sample = () => (peak = Math.max(peak, process.memoryUsage.rss() / 2 ** 20));
  const sampler = setInterval(sample, SAMPLE_MS);
  return () => {
    clearInterval(sampler);
    return sample();
  };
}

enableRelaxedSimd();
enableThreads(CORES);
process.on("message", async ({ stage, event, store }) => {
  const peakMb = watchMemory();
  const before = process.cpuUsage();
  const outcome = await invoke(stage, event, { store, open: openStore, sliceSeconds: SLICE_SECONDS }).then(
    (output) => ({ output }),
    (error) => ({ failure: String(error.stack ?? error) }),
  );
  const { user, system } = process.cpuUsage(before);
  process.send({ ...outcome, seconds: (user + system) / 1e6, peakMb: peakMb() });
});
