// Lists for sessions that training never saw, from `recent`, beside the precomputed lists of those that it did.
//   HALFSTEP_DATA=… node bench/fresh-events.js
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openRecommender, train } from "../dist/index.js";

/** Every fifth session is kept from training. */
const isUnseen = (place) => place % 5 === 0;

/** Each session's first click on each item, in order. */
function readSessions(folder) {
  const file = readdirSync(folder).find((name) => name.endsWith(".txt"));
  const [header, ...rows] = readFileSync(join(folder, file), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split("\t"));
  const [session, item, time] = ["SessionId", "ItemId", "Time"].map((name) => header.indexOf(name));
  const sessions = new Map();
  for (const row of rows.sort((a, b) => a[time] - b[time])) {
    const clicks = sessions.get(row[session]) ?? [];
    if (!clicks.some((click) => click.item === row[item]))
      clicks.push({ item: row[item], time: Math.floor(row[time]) });
    sessions.set(row[session], clicks);
  }
  return [...sessions].map(([user, clicks]) => ({
    user,
    hidden: clicks.length > 1 ? clicks.pop().item : undefined,
    clicks,
  }));
}

async function meanNdcg(sessions, listFor) {
  let total = 0;
  for (const session of sessions) {
    const place = (await listFor(session)).items.findIndex(({ item }) => item === session.hidden);
    if (place >= 0) total += 1 / Math.log2(place + 2);
  }
  return total / sessions.length;
}

if (!process.env.HALFSTEP_DATA) throw new Error("set HALFSTEP_DATA to a folder that holds yoochoose");
const sessions = readSessions(join(process.env.HALFSTEP_DATA, "yoochoose"));
const seen = sessions.filter((_, place) => !isUnseen(place));
const unseen = sessions.filter((_, place) => isUnseen(place));
const folder = mkdtempSync(join(tmpdir(), "halfstep-"));
try {
  const lines = seen.flatMap(({ user, clicks }) => clicks.map(({ item, time }) => `${user},${item},${time}\n`));
  writeFileSync(join(folder, "clicks.csv"), `user,item,timestamp\n${lines.join("")}`);
  const store = join(folder, "store");
  await train(join(folder, "clicks.csv"), { store });

  const recommender = await openRecommender(store);
  const known = new Set(seen.flatMap(({ clicks }) => clicks.map(({ item }) => item)));
  const [trained, fresh] = [seen, unseen].map((some) => some.filter(({ hidden }) => known.has(hidden)));
  const stored = await meanNdcg(trained, ({ user }) => recommender.recommend(user));
  const answered = await meanNdcg(fresh, ({ clicks }) =>
    recommender.recommendFor([], { recent: clicks.map(({ item }) => item) }),
  );
  console.log(`In training: NDCG@10 ${stored.toFixed(4)} on ${trained.length} sessions`);
  console.log(
    `Never seen: NDCG@10 ${answered.toFixed(4)} on ${fresh.length} sessions, ${(answered / stored).toFixed(2)} of that`,
  );
} finally {
  rmSync(folder, { recursive: true });
}
