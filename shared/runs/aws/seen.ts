// Which state of the input the trigger last decided on. By it the trigger notices an upload whose event never came,
// and the command line knows whether an upload is still waiting.
import { SEEN_KEY } from "../../store/keys.js";
import { getJson, ifWhole, putJson } from "../../store/objects.js";
import type { Store } from "../../store/store.js";
import type { Listing } from "./quiet-period.js";

export interface Seen extends Listing {
  outcome: "started" | "unchanged" | "no ratings";
}

export const readSeen = (store: Store) => ifWhole(getJson<Seen>(store, SEEN_KEY));

/** Of two writers the older may win, which costs no more than another look. */
export const writeSeen = (store: Store, seen: Seen) => putJson(store, SEEN_KEY, seen);

export function isUnseen({ files, digest, modified }: Listing, seen?: Seen): boolean {
  return seen ? digest !== seen.digest || modified > seen.modified : files > 0;
}
