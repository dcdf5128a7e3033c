// One client, asked for lists at a steady rate whether or not it keeps up. Prints its figures for each window of time.
import { setTimeout as sleep } from "node:timers/promises";
import { createHistogram } from "node:perf_hooks";
import { openRecommender } from "../../dist/client.js";

const { settings, users, rate, windows, windowSeconds } = JSON.parse(process.argv[2]);
const recommender = await openRecommender(settings);
const started = performance.now();
const lookups = rate * windowSeconds;
const underWay = new Set();

/** The wait counts from when the lookup was due, so a stalled process cannot hide it. */
async function lookUp(user, due, window) {
  const list = await recommender.recommend(user).catch((error) => console.error(error));
  if (list?.source !== "model" || list.items.length === 0) window.failed++;
  window.waits.record(Math.ceil((performance.now() - due) * 1000));
}

async function runWindow(first) {
  const window = { failed: 0, waits: createHistogram(), liveHeap: Infinity };
  const cpuBefore = process.cpuUsage();
  for (let n = first; n < first + lookups; n++) {
    const due = started + (1000 * n) / rate;
    if (due > performance.now()) await sleep(due - performance.now());
    const lookup = lookUp(users[n % users.length], due, window).then(() => underWay.delete(lookup));
    underWay.add(lookup);
    // The heap at its lowest is what the last collection could not free.
    if (n % 50 === 0) window.liveHeap = Math.min(window.liveHeap, process.memoryUsage().heapUsed);
  }
  const { user, system } = process.cpuUsage(cpuBefore);
  const { runId } = await recommender.info();
  return Object.assign(window, { runId, cpuMs: (user + system) / 1000 / lookups, resident: process.memoryUsage.rss() });
}

const results = [];
for (let window = 0; window < windows; window++) results.push(await runWindow(window * lookups));
await Promise.all(underWay);
const waitsMs = (waits) => [50, 99, 100].map((percentile) => waits.percentile(percentile) / 1000);
console.log(
  JSON.stringify(results.map(({ waits, ...rest }) => ({ ...rest, answered: waits.count, waitsMs: waitsMs(waits) }))),
);
