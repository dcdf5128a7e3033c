// What follows what: for each item, the items that users have soon after it.
import { concat, groupBy, range, runningTotals, take } from "../../base/arrays.js";
import { positionsOfHighest } from "../../base/best.js";
import { columnsOf, rowLengths } from "../../kernel/sparse.js";
import type { SparseRows } from "../../kernel/systems.js";
import type { RunFiles } from "../../runs/files.js";
import { getPack, putPack } from "../../store/pack.js";
import type { TrainedOn } from "../prepare/split.js";
import { BREAK, FOCUS, sampledShare, WINDOW, type Stretches } from "./stretches.js";

/** A row an item: the items that follow it most, and how strongly each does. */
export interface Transitions extends SparseRows {
  /** Within a few events, and forwards only. */
  near: Float32Array;
  /** Within the whole window, and backwards too. */
  wide: Float32Array;
}

/** What two events count for, by how many lie between them. */
const NEAR = Float64Array.from(range(WINDOW), (between) => 0.4 ** between);
const WIDE = Float64Array.from(range(WINDOW), (between) => 0.85 ** between);
const BACKWARDS = 0.5;

/** Every scoring task holds the table, so in a large catalogue an item keeps fewer followers. */
const followersKept = (items: number) => Math.round(Math.min(100, Math.max(16, 8e6 / items)));

/**
 * The rows of some items. Busy items follow everything, so the sum for a pair is divided by the square root of the
 * first item's events and the fourth root of the second one's users.
 */
export function countTransitions(
  stretches: Stretches,
  { first, end }: { first: number; end: number },
  counts: Uint32Array,
): Transitions {
  const places = placesByItem(stretches, first, end);
  const damping = Float64Array.from(counts, (users) => (users + 1) ** -0.25);
  const sums: WindowSums = {
    near: new Float64Array(counts.length),
    wide: new Float64Array(counts.length),
    met: new Uint32Array(counts.length + 1),
  };
  const kept = followersKept(counts.length);
  const offsets = new Uint32Array(end - first + 1);
  const columns = new Uint32Array((end - first) * kept);
  const near = new Float32Array(columns.length);
  const wide = new Float32Array(columns.length);
  let entries = 0;
  for (let item = first; item < end; item++) {
    const own = columnsOf(places, item - first);
    const met = sumWindows(stretches, own, item, sums);
    const share = sampledShare(counts[item], counts.length);
    const scale = 1 / (share * Math.sqrt(own.length / share + 1));
    for (const other of strongest(met, sums, damping, kept)) {
      columns[entries] = other;
      near[entries] = sums.near[other] * damping[other] * scale;
      wide[entries++] = sums.wide[other] * damping[other] * scale;
    }
    offsets[item - first + 1] = entries;
    clearSums(sums, met);
  }
  return { offsets, columns: columns.slice(0, entries), near: near.slice(0, entries), wide: wide.slice(0, entries) };
}

/** Where in the stretches each item's events to count from lie. */
function placesByItem(stretches: Stretches, first: number, end: number): SparseRows {
  const places = new Uint32Array(stretches.length + 1);
  let count = 0;
  for (let at = 0; at < stretches.length; at++) {
    places[count] = at;
    count += Number(stretches[at] < 0);
  }
  const rows = new Uint32Array(count);
  for (let i = 0; i < count; i++) rows[i] = (stretches[places[i]] & ~FOCUS) - first;
  const { offsets, order } = groupBy(rows, end - first);
  return { offsets, columns: take(places, order) };
}

/** For one item at a time: the sums of each other item, and room to list those whose sums are not zero. */
interface WindowSums {
  near: Float64Array;
  wide: Float64Array;
  met: Uint32Array;
}

/** Adds the windows around an item's events to the sums, and gives the other items that it met there. */
function sumWindows(stretches: Stretches, places: Uint32Array, item: number, { near, wide, met }: WindowSums) {
  let count = 0;
  // The item itself is thereby never listed.
  wide[item] = 1;
  for (let i = 0; i < places.length; i++) {
    const place = places[i];
    const ahead = Math.min(WINDOW, stretches.length - place - 1);
    for (let between = 0; between < ahead; between++) {
      const other = stretches[place + 1 + between] & ~FOCUS;
      if (other === BREAK) break;
      // Written without a branch, which could not be predicted.
      met[count] = other;
      count += Number(wide[other] === 0);
      wide[other] += WIDE[between];
      near[other] += NEAR[between];
    }
    for (let between = 0; between < WINDOW; between++) {
      const other = stretches[place - 1 - between] & ~FOCUS;
      if (other === BREAK) break;
      met[count] = other;
      count += Number(wide[other] === 0);
      wide[other] += BACKWARDS * WIDE[between];
    }
  }
  near[item] = wide[item] = 0;
  return met.subarray(0, count);
}

function strongest(met: Uint32Array, { near, wide }: WindowSums, damping: Float64Array, count: number): Uint32Array {
  const strengths = new Float32Array(met.length);
  for (let i = 0; i < met.length; i++) strengths[i] = (near[met[i]] + wide[met[i]]) * damping[met[i]];
  return take(met, positionsOfHighest(strengths, count));
}

function clearSums({ near, wide }: WindowSums, met: Uint32Array): void {
  for (let i = 0; i < met.length; i++) near[met[i]] = wide[met[i]] = 0;
}

export function joinShares(shares: Transitions[]): Transitions {
  return {
    offsets: Uint32Array.from(runningTotals(concat(shares.map(rowLengths)))),
    columns: concat(shares.map(({ columns }) => columns)),
    near: concat(shares.map(({ near }) => near)),
    wide: concat(shares.map(({ wide }) => wide)),
  };
}

export const putTransitions = ({ store, keys }: RunFiles, on: TrainedOn, table: Transitions) =>
  putPack(store, keys.transitions(on), table);

export function getTransitions(files: RunFiles, on: TrainedOn): Promise<Transitions> {
  return files.cached(files.keys.transitions(on), () => getPack<Transitions>(files.store, files.keys.transitions(on)));
}
