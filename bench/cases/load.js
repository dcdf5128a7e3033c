// Queries under load: one client reads through the AWS SDK from a slow S3 on loopback, while the live model changes.
import { setTimeout as sleep } from "node:timers/promises";
import { openRecommender } from "../../dist/client.js";
import { movieLens } from "../data/sets.js";
import { COMMAND } from "../halfstep/command.js";
import { figure, megabytes, note, table } from "../harness/findings.js";
import { measure } from "../harness/measure.js";
import { inProject, withScratch } from "../harness/places.js";
import { slowS3 } from "../load/slow-s3.js";

const RATE = 500;
const DELAY_MS = 30;
const WINDOWS = 6;
const HEADER = [
  "Until",
  "Model",
  "Answered",
  "Failed",
  "Median ms",
  "99% ms",
  "Most ms",
  "CPU ms each",
  "Heap MB",
  "Resident MB",
];

export async function* load({ quick }) {
  const { input, label } = movieLens(quick);
  const windowSeconds = quick ? 1 : 10;
  yield* await withScratch(async (store) => {
    const halfstep = async (...args) =>
      (await measure(process.execPath, [COMMAND, ...args, "--store", store, "--json"])).output;
    const train = (model) => halfstep("train", input, "--model", model, "--split", "none", "--rank", 10, "--force");
    await train("explicit");
    const { runId: first, data } = await train("biased");
    const recommender = await openRecommender(store);
    const { users } = await recommender.audience(data.topItems[0].item, { n: 5000, keepSeen: true });

    const s3 = await slowS3(store, DELAY_MS);
    const env = {
      AWS_ENDPOINT_URL_S3: s3.endpoint,
      AWS_REGION: "us-east-1",
      AWS_PROFILE: undefined,
      AWS_SESSION_TOKEN: undefined,
      AWS_ACCESS_KEY_ID: "bench",
      AWS_SECRET_ACCESS_KEY: "bench",
    };
    const settings = { store: "s3://bench", refreshSeconds: windowSeconds };
    const job = { settings, users: users.map(({ user }) => user), rate: RATE, windows: WINDOWS, windowSeconds };
    const [{ output: windows }] = await Promise.all([
      measure(process.execPath, [inProject("bench/load/client.js"), JSON.stringify(job)], { env }),
      sleep(2.5 * windowSeconds * 1000).then(() => halfstep("rollback")),
    ]).finally(s3.close);

    const rows = windows.map(({ runId, answered, failed, waitsMs, cpuMs, liveHeap, resident }, window) => [
      `${(window + 1) * windowSeconds} s`,
      runId === first ? "first" : "second",
      ...[answered, failed, ...waitsMs, cpuMs].map(figure),
      ...[liveHeap, resident].map(megabytes),
    ]);
    const { requests, connections } = s3.traffic;
    return [
      table(`${RATE} lookups a second through ${DELAY_MS} ms of delay, on ${label}`, HEADER, rows),
      note(`The client made ${figure(requests)} requests, on ${figure(connections)} connections.`),
    ];
  });
}
