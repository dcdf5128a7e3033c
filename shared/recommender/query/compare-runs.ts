// The gate's view of a trained model: in which ways it is clearly worse than the live one.
import pMap from "p-map";
import { range, sum } from "../../base/arrays.js";
import { stringAt } from "../../base/strings.js";
import { withoutPointZero } from "../../input/values/id-spelling.js";
import { guestIds } from "../../input/values/ids.js";
import type { Release } from "../../runs/pointer.js";
import { getSummary } from "../../runs/summary.js";
import { ifWhole, REQUESTS_AT_ONCE } from "../../store/objects.js";
import type { Store } from "../../store/store.js";
import { MODELS } from "../als/models/index.js";
import { getRoster } from "../model/format/histories.js";
import { compareMeasures } from "../model/gate-measures.js";
import type { DataProfile } from "../prepare/profile.js";
import type { TrainResults, TrainSummary } from "../summary.js";
import { findPerson } from "./person.js";
import { openPublished, userBlocks, type Published } from "./published.js";

const SAMPLED_USERS = 50;
/** With a smaller share of them found again, the ids have nearly all changed. */
const MIN_RECOGNISED = 0.2;
/** Two runs cover the same period where the new one spans this share of the live one's. */
const SAME_PERIOD = 0.75;

export async function compareRuns(store: Store, run: TrainSummary, live: Release): Promise<string[]> {
  const { data, options } = run;
  // A live run whose files are lost must not stand in the way of its replacement.
  const liveData = (await ifWhole(getSummary<TrainResults>(store, live.runId)))?.data;
  // The live run may have taken the guests for one giant user.
  const guests = liveData?.topUsers.filter(({ user }) => guestIds(options.guestIds).includes(user)) ?? [];
  const faults = compareMeasures(run.measures, live.measures, {
    uncounted: sum(guests.map(({ ratings }) => ratings)),
    predictsRatings: options.model === "auto" ? data.feedback === "stars" : MODELS[options.model].role === "rating",
  });
  if (!liveData) return faults;

  // Release 0.1.0, which counted no guests, passed over event types too: it read as clicks what are now weighed events.
  const newlyWeighed = liveData.anonymous === undefined && liveData.feedback === "clicks" && data.events !== undefined;
  if (data.feedback !== liveData.feedback && options.feedback === undefined && !newlyWeighed) {
    faults.push(`its values were read as ${data.feedback}, and the live run's as ${liveData.feedback}`);
  }
  const users = coverSamePeriod(data, liveData) && (await ifWhole(recogniseUsers(store, run.runId, live.runId)));
  if (users && users.recognised < MIN_RECOGNISED * users.sampled) {
    faults.push(
      `its user or item ids have changed: of ${users.sampled} of the live run's users, ${users.recognised} have their history in it`,
    );
  }
  return faults;
}

/** Times that are just an order say nothing of the period. */
const isDated = (span: DataProfile["span"]): span is NonNullable<typeof span> => span?.from.includes("T") ?? false;

function coverSamePeriod(run: DataProfile, live: DataProfile): boolean {
  // Without dates there is no telling. Clicks may well be from new sessions each night, but ratings and counts persist.
  if (!isDated(run.span) || !isDated(live.span)) return run.feedback !== "clicks";
  const [from, to, liveFrom, liveTo] = [run.span.from, run.span.to, live.span.from, live.span.to].map(Date.parse);
  return Math.min(to, liveTo) - Math.max(from, liveFrom) >= SAME_PERIOD * (liveTo - liveFrom);
}

/**
 * Looks some of the live run's users up in the new one, and counts those who still have half of their items. Ids alone
 * would not do, since an export that numbers its users afresh has the same ids for other people.
 */
async function recogniseUsers(store: Store, runId: string, liveRunId: string) {
  const [model, live] = await Promise.all([openPublished(store, runId), openPublished(store, liveRunId)]);
  const isRecognised = async (user: string) => {
    const [items, liveItems] = await Promise.all([itemsOf(model, user), itemsOf(live, user)]);
    return 2 * [...liveItems].filter((item) => items.has(item)).length >= liveItems.size;
  };
  const found = await pMap(await sampleUsers(live), isRecognised, { concurrency: REQUESTS_AT_ONCE });
  return { sampled: found.length, recognised: found.filter(Boolean).length };
}

/** Users stand in the order of their hashes, so the first are as good as any. */
async function sampleUsers(model: Published): Promise<string[]> {
  const users: string[] = [];
  for (const block of userBlocks(model)) {
    if (users.length === SAMPLED_USERS) break;
    const { ids, known } = await getRoster(model, block);
    users.push(...range(Math.min(known.length, SAMPLED_USERS - users.length)).map((row) => stringAt(ids, row)));
  }
  return users;
}

async function itemsOf(model: Published, user: string): Promise<Set<string>> {
  const { columns } = await (await findPerson(model, user)).history();
  return new Set(Array.from(columns, (row) => withoutPointZero(stringAt(model.catalogue.ids, row))));
}
