// A signal is one kind of evidence that a user wants an item. It proposes candidates, and measures any item for the ranker.
import { shortLivedFloats } from "../../../base/short-lived.js";
import type { Factors } from "../../../kernel/factors.js";
import type { SparseRows } from "../../../kernel/systems.js";
import type { Thresholds } from "../../prepare/opinions.js";
import type { Trends } from "../../prepare/trends.js";
import type { ItemModel } from "../fold-in.js";
import type { Profile } from "../profile.js";
import type { Transitions } from "../transitions.js";

/** What the signals know of all items. */
export interface Knowledge {
  /** 1 for the items that may be listed. */
  known: Uint8Array;
  likes: Uint32Array;
  ranking: ItemModel;
  /** For stars. */
  rating?: ItemModel;
  /** With timestamps. */
  trends?: Trends;
  transitions?: Transitions;
  thresholds: Thresholds;
  /** Whether training met values below zero. */
  hasDislikes: boolean;
  /** Whether lists include what the user has had. */
  repeats: boolean;
}

/** Some users, whose rows are solved and scored together. */
export interface Batch {
  profiles: Profile[];
  /** What each one's list leaves out, ascending. */
  excluded: SparseRows;
  /** Each one's row in the ranking model, and in the rating model if there is one. */
  taste: Factors;
  ratingRows?: Factors;
}

/** A signal's view of one user. It lasts until the view of the next user is asked for. */
export interface Evidence {
  /** Items that deserve the ranker's attention. All are known, and none is excluded. */
  proposals: Uint32Array;
  /** For each of the signal's features, its value for each item. That must not depend on the other items given. */
  measure(items: Uint32Array): Float32Array[];
  /** The user's own item that has most to do with this one, where the signal can tell. */
  cause?(item: number): number | undefined;
}

export interface Signal {
  name: string;
  /** Each feature's name, and its weight where there is too little validation data to learn one. */
  features: Record<string, number>;
  appliesTo(knowledge: Knowledge): boolean;
  examine(knowledge: Knowledge, batch: Batch): (user: number) => Evidence;
  /** Why an item is listed, in words that a shop could show. Absent for a signal that only holds items back. */
  reason?(cause: string | undefined, isStars: boolean): string;
}

/** How many candidates a signal proposes at most. */
export const PROPOSALS = 100;
export const NO_PROPOSALS = new Uint32Array();

export function measureEach(items: Uint32Array, measure: (item: number) => number): Float32Array {
  const values = shortLivedFloats(items.length);
  for (let i = 0; i < items.length; i++) values[i] = measure(items[i]);
  return values;
}
