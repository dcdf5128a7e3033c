import { range } from "../../../base/arrays.js";
import { keepBest, positionsOfHighest } from "../../../base/best.js";
import { shortLivedFloats, takeWords } from "../../../base/short-lived.js";
import { columnsOf } from "../../../kernel/sparse.js";
import { latestItems } from "../profile.js";
import type { Transitions } from "../transitions.js";
import { PROPOSALS, type Signal } from "./signal.js";

/** How many of the user's latest items count. */
const EVENTS = 40;

const halving = (halfLife: number) =>
  Float64Array.from(range(EVENTS), (eventsSince) => 0.5 ** (eventsSince / halfLife));

// Each feature adds up the transitions from those items at its own half-life: the first the near ones, the others the wide.
const AT_ONCE = halving(1);
const SOON = halving(2);
const LATER = halving(20);
const FEATURES = 3;

/** What other users had soon after the items that this one had last. */
export const follows: Signal = {
  name: "what follows",
  features: { followsAtOnce: 1, followsSoon: 1, followsLater: 0 },
  appliesTo: ({ transitions }) => transitions !== undefined,
  examine({ transitions: table, known, thresholds }, { profiles, excluded }) {
    if (!table) throw new Error("there are no transitions to follow");
    const followers = new Followers(table, known);
    return (user) => {
      const latest = latestItems(profiles[user], thresholds, EVENTS);
      followers.follow(latest);
      return {
        proposals: followers.best(columnsOf(excluded, user)),
        measure: (items) => range(FEATURES).map((feature) => followers.measure(items, feature)),
        cause: (item) => strongestLead(table, latest, item),
      };
    };
  },
  reason: (cause) => `Often follows ${cause ?? "what you had last"}`,
};

/** The sums of one user at a time, in arrays that all users share. */
class Followers {
  /** Each item's sums, side by side. */
  private readonly sums: Float32Array;
  /** 1 for the items that may be proposed. */
  private readonly isOpen: Uint8Array;
  /** The items whose sums are not zero. */
  private readonly reached: Uint32Array;
  private count = 0;
  /** Each feature's highest sum among the open items, by which it is divided. */
  private highest: number[] = [];
  private readonly open: Uint32Array;
  private readonly scores: Float32Array;

  constructor(
    private readonly table: Transitions,
    private readonly known: Uint8Array,
  ) {
    this.sums = new Float32Array(FEATURES * known.length);
    this.isOpen = known.slice();
    this.reached = new Uint32Array(known.length + 1);
    this.open = new Uint32Array(known.length + 1);
    this.scores = new Float32Array(known.length);
  }

  follow(latest: Uint32Array): void {
    const { sums, reached } = this;
    const { offsets, columns, near, wide } = this.table;
    for (let i = 0; i < this.count; i++) {
      const at = FEATURES * reached[i];
      sums[at] = sums[at + 1] = sums[at + 2] = 0;
    }

    let count = 0;
    for (let since = 0; since < latest.length; since++) {
      const atOnce = AT_ONCE[since];
      const soon = SOON[since];
      const later = LATER[since];
      const end = offsets[latest[since] + 1];
      for (let entry = offsets[latest[since]]; entry < end; entry++) {
        const item = columns[entry];
        const strength = wide[entry];
        const at = FEATURES * item;
        const before = sums[at + 2];
        // Written without a branch, which could not be predicted.
        reached[count] = item;
        count += Number(before === 0);
        sums[at + 2] = before + later * strength;
        sums[at + 1] += soon * strength;
        sums[at] += atOnce * near[entry];
      }
    }
    this.count = count;
  }

  /** Also settles by what the features are divided. */
  best(excluded: Uint32Array): Uint32Array {
    const { sums, scores } = this;
    const open = this.openItems(excluded);
    let atOnce = 0;
    let soon = 0;
    let later = 0;
    for (let i = 0; i < open.length; i++) {
      const at = FEATURES * open[i];
      if (sums[at] > atOnce) atOnce = sums[at];
      if (sums[at + 1] > soon) soon = sums[at + 1];
      if (sums[at + 2] > later) later = sums[at + 2];
    }
    this.highest = [(atOnce ||= 1), (soon ||= 1), (later ||= 1)];
    for (let i = 0; i < open.length; i++) {
      const at = FEATURES * open[i];
      scores[i] = sums[at] / atOnce + sums[at + 1] / soon + sums[at + 2] / later;
    }
    return takeWords(open, positionsOfHighest(scores.subarray(0, open.length), PROPOSALS));
  }

  /** The items that were reached, and are known and not excluded. */
  private openItems(excluded: Uint32Array): Uint32Array {
    const { reached, isOpen, open, known } = this;
    for (let i = 0; i < excluded.length; i++) isOpen[excluded[i]] = 0;
    let count = 0;
    for (let i = 0; i < this.count; i++) {
      open[count] = reached[i];
      count += isOpen[reached[i]];
    }
    for (let i = 0; i < excluded.length; i++) isOpen[excluded[i]] = known[excluded[i]];
    return open.subarray(0, count);
  }

  measure(items: Uint32Array, feature: number): Float32Array {
    const { sums } = this;
    const highest = this.highest[feature];
    const values = shortLivedFloats(items.length);
    for (let i = 0; i < items.length; i++) values[i] = Math.sqrt(sums[FEATURES * items[i] + feature] / highest);
    return values;
  }
}

function strongestLead(table: Transitions, latest: Uint32Array, item: number): number | undefined {
  const best = keepBest(1);
  latest.forEach((row, since) => {
    const place = columnsOf(table, row).indexOf(item);
    const entry = table.offsets[row] + place;
    if (place >= 0) best.add({ row, score: AT_ONCE[since] * table.near[entry] + SOON[since] * table.wide[entry] });
  });
  return best.take().at(0)?.row;
}
