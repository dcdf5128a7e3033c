import { range } from "../../../base/arrays.js";
import { keepBest, positionsOfHighest } from "../../../base/best.js";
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
      followers.follow(latest, columnsOf(excluded, user));
      return {
        proposals: followers.best(),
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
  /** 1 for the items that may be proposed to this user. */
  private readonly isOpen: Uint8Array;
  /** The items whose sums are not zero. */
  private readonly reached: Uint32Array;
  private count = 0;
  /** Each feature's highest sum among the open items, by which it is divided. */
  private readonly highest = new Float64Array(FEATURES);

  constructor(
    private readonly table: Transitions,
    private readonly known: Uint8Array,
  ) {
    this.sums = new Float32Array(FEATURES * known.length);
    this.isOpen = new Uint8Array(known.length);
    this.reached = new Uint32Array(known.length + 1);
  }

  follow(latest: Uint32Array, excluded: Uint32Array): void {
    const { sums, reached, isOpen, known, highest } = this;
    const { offsets, columns, near, wide } = this.table;
    for (let i = 0; i < this.count; i++) {
      const at = FEATURES * reached[i];
      sums[at] = sums[at + 1] = sums[at + 2] = 0;
    }

    let count = 0;
    for (let since = 0; since < latest.length; since++) {
      const end = offsets[latest[since] + 1];
      for (let entry = offsets[latest[since]]; entry < end; entry++) {
        const at = FEATURES * columns[entry];
        // Written without a branch, which could not be predicted.
        reached[count] = columns[entry];
        count += Number(sums[at + 2] === 0);
        sums[at] += AT_ONCE[since] * near[entry];
        sums[at + 1] += SOON[since] * wide[entry];
        sums[at + 2] += LATER[since] * wide[entry];
      }
    }
    this.count = count;

    for (let i = 0; i < count; i++) isOpen[reached[i]] = known[reached[i]];
    for (let i = 0; i < excluded.length; i++) isOpen[excluded[i]] = 0;
    for (let feature = 0; feature < FEATURES; feature++) {
      let most = 0;
      for (let i = 0; i < count; i++) {
        const sum = isOpen[reached[i]] * sums[FEATURES * reached[i] + feature];
        if (sum > most) most = sum;
      }
      highest[feature] = most || 1;
    }
  }

  best(): number[] {
    const { sums, reached, isOpen, highest } = this;
    const scores = new Float32Array(this.count);
    for (let i = 0; i < scores.length; i++) {
      const at = FEATURES * reached[i];
      scores[i] = isOpen[reached[i]] * (sums[at] / highest[0] + sums[at + 1] / highest[1] + sums[at + 2] / highest[2]);
    }
    return positionsOfHighest(scores, PROPOSALS)
      .map((i) => reached[i])
      .filter((item) => isOpen[item]);
  }

  measure(items: Uint32Array, feature: number): Float32Array {
    const values = new Float32Array(items.length);
    for (let i = 0; i < items.length; i++)
      values[i] = Math.sqrt(this.sums[FEATURES * items[i] + feature] / this.highest[feature]);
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
