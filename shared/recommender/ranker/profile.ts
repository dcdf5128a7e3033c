// A profile is all that the ranker knows of a user: an entry for each item that they have had.
import { countBelow } from "../../base/arrays.js";
import { shortLivedFloats, shortLivedWords } from "../../base/short-lived.js";
import type { Events } from "../prepare/events.js";
import { mergeNext, type MergeRule } from "../prepare/merge.js";
import { DISLIKE, type Thresholds } from "../prepare/opinions.js";
import { ageOf, decayByAge, type Period } from "../prepare/period.js";

export interface Profile {
  /** Item rows, ascending, and the value of each. */
  columns: Uint32Array;
  values: Float32Array;
  /** The place of the item's last event among the user's, from 1. It is 0 where the order is not covered. */
  positions: Uint32Array;
  /** How often they had the item, with older times counting less: at a long half-life, and at a short one. */
  habits: Float32Array;
  lately: Float32Array;
  /** All that they have had, where a test keeps some of it from the signals. */
  seen?: Pick<Profile, "columns" | "values">;
}

const HABIT_DECAY = decayByAge(1 / 4);
const LATELY_DECAY = decayByAge(1 / 32);

export function emptyProfile(length = 0): Profile {
  return {
    columns: shortLivedWords(length),
    values: shortLivedFloats(length),
    positions: shortLivedWords(length),
    habits: shortLivedFloats(length),
    lately: shortLivedFloats(length),
  };
}

/** A user as they were after their events in the parts up to `lastPart`, or only those of them before a position. */
export function profileOf(
  events: Events,
  user: number,
  covered: Period | undefined,
  lastPart: number,
  before = Infinity,
) {
  const { offsets, columns, values, parts, opinions, times, positions } = events;
  const period = user === events.personalRow ? undefined : covered;
  const profile = emptyProfile(offsets[user + 1] - offsets[user]);
  let entry = -1;
  for (let i = offsets[user]; i < offsets[user + 1]; i++) {
    if (parts[i] > lastPart || (period && positions[i] >= before)) continue;
    if (entry < 0 || profile.columns[entry] !== columns[i]) profile.columns[++entry] = columns[i];
    profile.values[entry] = values[i];
    profile.positions[entry] = period ? positions[i] + 1 : 0;
    if (opinions[i] === DISLIKE) continue;
    const age = period ? ageOf(period, times[i]) : 0;
    profile.habits[entry] += HABIT_DECAY[age];
    if (period) profile.lately[entry] += LATELY_DECAY[age];
  }
  return firstEntries(profile, entry + 1);
}

function firstEntries(profile: Profile, count: number): Profile {
  if (count === profile.columns.length) return profile;
  return {
    columns: profile.columns.subarray(0, count),
    values: profile.values.subarray(0, count),
    positions: profile.positions.subarray(0, count),
    habits: profile.habits.subarray(0, count),
    lately: profile.lately.subarray(0, count),
  };
}

/** The user's last `count` items that they did not dislike, the latest first. */
export function latestItems(
  { columns, values, positions }: Profile,
  { neutral }: Thresholds,
  count: number,
): Uint32Array {
  const minValue = Math.fround(neutral);
  let last = 0;
  for (let i = 0; i < positions.length; i++) if (positions[i] > last) last = positions[i];
  // Counted from 1, so that 0 is none.
  const itemAt = shortLivedWords(last + 1);
  for (let i = 0; i < columns.length; i++) if (values[i] >= minValue) itemAt[positions[i]] = columns[i] + 1;
  const latest = shortLivedWords(count);
  let found = 0;
  for (let at = last; at > 0 && found < count; at--) if (itemAt[at] > 0) latest[found++] = itemAt[at] - 1;
  return latest.subarray(0, found);
}

export interface FreshEvent {
  item: number;
  value: number;
}

/** The profile after more events, which happen now and in their order, unless they are not `ordered`. */
export function addEvents(profile: Profile, events: FreshEvent[], rule: MergeRule, ordered: boolean): Profile {
  const columns = Uint32Array.from(new Set([...profile.columns, ...events.map(({ item }) => item)])).sort();
  const after = { ...emptyProfile(columns.length), columns };
  const hasValue = new Uint8Array(columns.length);
  let position = 0;
  profile.columns.forEach((item, old) => {
    const entry = countBelow(columns, item);
    for (const field of ["values", "positions", "habits", "lately"] as const) after[field][entry] = profile[field][old];
    hasValue[entry] = 1;
    position = Math.max(position, profile.positions[old]);
  });
  for (const { item, value } of events) {
    const entry = countBelow(columns, item);
    after.values[entry] = hasValue[entry] ? mergeNext(rule, after.values[entry], value) : value;
    hasValue[entry] = 1;
    if (ordered) after.positions[entry] = ++position;
    if (value <= 0) continue;
    after.habits[entry]++;
    if (ordered) after.lately[entry]++;
  }
  return after;
}
