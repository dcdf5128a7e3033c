// A user block's events, one for each row of the input, for whatever needs their order, their times or their number.
import type { RunFiles } from "../../runs/files.js";
import { getPack, putPack } from "../../store/pack.js";
import type { Ratings } from "./merge.js";
import { opinionsOf } from "./opinions.js";
import { getSplitTotals } from "./plans.js";

/** Each user's events lie item by item, and those of one item in the order in which they happened. */
export interface Events extends Ratings {
  /** The value that the user's events for this item merge to, up to and including this one. */
  values: Float32Array;
  parts: Uint8Array;
  /** DISLIKE, NEUTRAL or LIKE. */
  opinions: Uint8Array;
  /** Microseconds since 1970, to seven digits. Empty without timestamps. */
  times: Float32Array;
  /** Each event's place among its user's, from the earliest. Equal times keep the input's order. Only for `auto`. */
  positions: Uint32Array;
  hashes: Uint32Array;
  /** The user that `--personal` added, whose events have no times and no order, or -1. */
  personalRow: number;
}

/** Opinions depend on the scale of the training part, which is known only once all blocks have been split. */
export type StoredEvents = Omit<Events, "opinions"> & {
  /** 1 for an event that is no like whatever came before it: a return, a dislike, or a count of 0. */
  takesBack: Uint8Array;
};

export const putEvents = ({ store, keys }: RunFiles, block: number, events: StoredEvents) =>
  putPack(store, keys.events(block), events);

export async function getEvents(files: RunFiles, block: number): Promise<Events> {
  const [{ takesBack, ...events }, thresholds] = await Promise.all([
    getPack<StoredEvents>(files.store, files.keys.events(block)),
    getSplitTotals(files),
  ]);
  return { ...events, opinions: opinionsOf(events.values, takesBack, thresholds) };
}
