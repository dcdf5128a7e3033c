// The shuffle behind the table of transitions. Each user block sends each counting task the stretches of its users'
// events that lie around the events of that task's items.
import pMap from "p-map";
import { concat, range } from "../../base/arrays.js";
import { drawFor, mix, uniform } from "../../base/hash.js";
import type { RunFiles } from "../../runs/files.js";
import { REQUESTS_AT_ONCE } from "../../store/objects.js";
import { arrayOf, bytesOf } from "../../store/pack.js";
import { getSection, putSections } from "../../store/sections.js";
import type { Events } from "../prepare/events.js";
import { DISLIKE } from "../prepare/opinions.js";
import type { TrainedOn } from "../prepare/split.js";

/** Items in the order of their events, with a BREAK before each stretch. Those to count from carry the FOCUS bit, the sign. */
export type Stretches = Int32Array;

export const BREAK = 0x7fffffff;
export const FOCUS = 1 << 31;

/** How many events apart two items may be. */
export const WINDOW = 20;

/** An event may be sent to every task, so their number is bounded. */
export const countingTasks = (blocks: number) => Math.min(blocks, 32);

/** The tasks share out the items in equal ranges of rows. */
export function itemsOfShare(share: number, tasks: number, items: number): { first: number; end: number } {
  return { first: Math.ceil((share * items) / tasks), end: Math.ceil(((share + 1) * items) / tasks) };
}

/** The share of an item's events that are counted from: all, until it has some 2,000 users. That bounds the work. */
export function sampledShare(users: number, items: number): number {
  return Math.min(1, Math.min(2000, Math.max(100, 5e7 / items)) / users);
}

/** From the parts up to `lastPart`, in which each item has `counts` users. Dislikes are left out. */
export function cutStretches(events: Events, lastPart: number, counts: Uint32Array, tasks: number): Stretches[] {
  const outboxes = range(tasks).map((): Outbox => ({ words: new Int32Array(1024), length: 0, user: -1, reached: 0 }));
  const shares = Float64Array.from(counts, (users) => sampledShare(users, counts.length));
  const taskOf = counts.map((_, item) => Math.floor((item * tasks) / counts.length));
  for (const [user, hash] of events.hashes.entries()) {
    const sequence = sequenceOf(events, user, lastPart);
    if (sequence.length < 2 || user === events.personalRow) continue;
    const stream = drawFor("transitions", hash);
    for (let at = 0; at < sequence.length; at++) {
      if (uniform(mix(stream, at)) <= shares[sequence[at]])
        sendWindow(outboxes[taskOf[sequence[at]]], user, sequence, at);
    }
  }
  return outboxes.map(({ words, length }) => words.subarray(0, length));
}

/** What a block has for one task so far, and how far into which user's events that reaches. */
interface Outbox {
  words: Int32Array;
  length: number;
  user: number;
  reached: number;
}

/** A window that overlaps the one before it only adds its end. */
function sendWindow(outbox: Outbox, user: number, sequence: Int32Array, at: number): void {
  if (outbox.length + 2 * WINDOW + 2 > outbox.words.length) outbox.words = doubled(outbox.words);
  const { words } = outbox;
  let { length } = outbox;
  const start = Math.max(0, at - WINDOW);
  const end = Math.min(sequence.length, at + WINDOW + 1);
  const continues = outbox.user === user && outbox.reached >= start;
  if (!continues) words[length++] = BREAK;
  for (let i = continues ? outbox.reached : start; i < end; i++) words[length++] = sequence[i];
  words[length - (end - at)] |= FOCUS;
  outbox.length = length;
  outbox.user = user;
  outbox.reached = end;
}

function doubled(words: Int32Array) {
  const larger = new Int32Array(2 * words.length);
  larger.set(words);
  return larger;
}

function sequenceOf({ offsets, columns, parts, opinions, positions }: Events, user: number, lastPart: number) {
  const sequence = new Int32Array(offsets[user + 1] - offsets[user]);
  for (let i = offsets[user]; i < offsets[user + 1]; i++) {
    sequence[positions[i]] = parts[i] <= lastPart && opinions[i] !== DISLIKE ? columns[i] : BREAK;
  }
  let length = 0;
  for (let at = 0; at < sequence.length; at++) {
    // The same item again and again would fill the window.
    const isRepeat = length > 0 && sequence[at] === sequence[length - 1];
    if (sequence[at] !== BREAK && !isRepeat) sequence[length++] = sequence[at];
  }
  return sequence.subarray(0, length);
}

export function putStretches({ store, keys }: RunFiles, on: TrainedOn, block: number, byTask: Stretches[]) {
  return putSections(store, keys.blockStretches(on, block), byTask.map(bytesOf));
}

/** What all blocks sent to one task. */
export async function getStretches({ store, keys }: RunFiles, on: TrainedOn, blocks: number, task: number) {
  const read = async (block: number) =>
    arrayOf(Int32Array, await getSection(store, keys.blockStretches(on, block), task));
  return concat(await pMap(range(blocks), read, { concurrency: REQUESTS_AT_ONCE }));
}
