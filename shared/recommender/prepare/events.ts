// A user block's events, one for each row of the input, for whatever needs their order, their times or their number.
import type { RunFiles } from "../../runs/files.js";
import { getPack, putPack } from "../../store/pack.js";
import type { Ratings } from "./merge.js";

/** Each user's events lie item by item, and those of one item in the order in which they happened. */
export interface Events extends Ratings {
  /** The value that the user's events for this item merge to, up to and including this one. */
  values: Float32Array;
  parts: Uint8Array;
  /** DISLIKE, NEUTRAL or LIKE. */
  opinions: Uint8Array;
  /** Microseconds since 1970, to seven digits. Empty without timestamps, as are `positions`. */
  times: Float32Array;
  /** Each event's place among its user's, from the earliest. Equal times keep the input's order. */
  positions: Uint32Array;
  hashes: Uint32Array;
  /** The user that `--personal` added, whose events have no times and no order, or -1. */
  personalRow: number;
}

export const putEvents = ({ store, keys }: RunFiles, block: number, events: Events) =>
  putPack(store, keys.events(block), events);

export const getEvents = ({ store, keys }: RunFiles, block: number) => getPack<Events>(store, keys.events(block));
