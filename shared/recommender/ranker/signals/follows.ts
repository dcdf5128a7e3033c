import { keepBest } from "../../../base/best.js";
import { columnsOf } from "../../../kernel/sparse.js";
import { latestItems } from "../profile.js";
import type { Transitions } from "../transitions.js";
import { measureEach, PROPOSALS, type Signal } from "./signal.js";

/** Each feature adds up a column of the transitions from the user's latest items, at a half-life counted in events. */
const SUMS = [
  { column: "near", halfLife: 1, events: 10 },
  { column: "wide", halfLife: 2, events: 20 },
  { column: "wide", halfLife: 20, events: 60 },
] as const;
const EVENTS = Math.max(...SUMS.map(({ events }) => events));

/** What other users had soon after the items that this one had last. */
export const follows: Signal = {
  name: "what follows",
  features: { followsAtOnce: 1, followsSoon: 1, followsLater: 0 },
  appliesTo: ({ transitions }) => transitions !== undefined,
  examine({ transitions: table, known, thresholds }, { profiles, excluded }) {
    if (!table) throw new Error("there are no transitions to follow");
    const tally = new Followers(table, known.length);
    return (user) => {
      const latest = latestItems(profiles[user], thresholds, EVENTS);
      const open = tally.follow(latest, columnsOf(excluded, user)).filter((item) => known[item]);
      const { sums } = tally;
      const highest = sums.map((sum) => open.reduce((most, item) => Math.max(most, sum[item]), 0) || 1);
      const best = keepBest(PROPOSALS);
      for (const row of open) {
        let score = 0;
        for (let feature = 0; feature < sums.length; feature++) score += sums[feature][row] / highest[feature];
        if (best.wants(score)) best.add({ row, score });
      }
      return {
        proposals: best.take().map(({ row }) => row),
        measure: (items) => sums.map((sum, i) => measureEach(items, (item) => Math.sqrt(sum[item] / highest[i]))),
        cause: (item) => strongestLead(table, latest, item),
      };
    };
  },
  reason: (cause) => `Often follows ${cause ?? "what you had last"}`,
};

/** The sums for one user at a time, in arrays that all users share. */
class Followers {
  readonly sums: Float32Array[];
  private readonly isReached: Uint8Array;
  private reached: number[] = [];

  constructor(
    private readonly table: Transitions,
    items: number,
  ) {
    this.sums = SUMS.map(() => new Float32Array(items));
    this.isReached = new Uint8Array(items);
  }

  /** Gives the items that follow any of the `latest`, but for the `excluded`. */
  follow(latest: number[], excluded: Uint32Array): number[] {
    const { table, sums, isReached } = this;
    const { offsets, columns } = table;
    for (const sum of [...sums, isReached]) for (const item of this.reached) sum[item] = 0;
    const reached: number[] = (this.reached = []);
    for (const from of latest) {
      for (let entry = offsets[from]; entry < offsets[from + 1]; entry++) {
        if (isReached[columns[entry]] === 0) reached.push(columns[entry]);
        isReached[columns[entry]] = 1;
      }
    }
    SUMS.forEach(({ column, halfLife, events }, feature) => {
      const strengths = table[column];
      const sum = sums[feature];
      latest.slice(0, events).forEach((from, eventsSince) => {
        const weight = 0.5 ** (eventsSince / halfLife);
        for (let entry = offsets[from]; entry < offsets[from + 1]; entry++)
          sum[columns[entry]] += weight * strengths[entry];
      });
    });
    for (const item of excluded) isReached[item] = 0;
    return reached.filter((item) => isReached[item]);
  }
}

function strongestLead(table: Transitions, latest: number[], item: number): number | undefined {
  const best = keepBest(1);
  latest.forEach((row, eventsSince) => {
    const place = columnsOf(table, row).indexOf(item);
    const entry = table.offsets[row] + place;
    if (place >= 0) best.add({ row, score: (table.near[entry] + table.wide[entry]) * 0.5 ** (eventsSince / 2) });
  });
  return best.take().at(0)?.row;
}
