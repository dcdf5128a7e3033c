import { countBelow } from "../../../base/arrays.js";
import { keepBest } from "../../../base/best.js";
import { columnsOf, includes } from "../../../kernel/sparse.js";
import { measureEach, PROPOSALS, type Signal } from "./signal.js";

/** With `--repeats`: whether the user has had the item, how often, and how lately. */
export const repeats: Signal = {
  name: "own repeats",
  features: { had: 0.5, habit: 1.5, lately: 0 },
  appliesTo: (knowledge) => knowledge.repeats,
  examine:
    ({ known }, { profiles, excluded }) =>
    (user) => {
      const { columns, habits, lately } = profiles[user];
      const best = keepBest(PROPOSALS);
      columns.forEach((row, entry) => {
        const score = habits[entry];
        if (best.wants(score) && known[row] && !includes(columnsOf(excluded, user), row)) best.add({ row, score });
      });
      const ofOwnItem = (items: Uint32Array, measure: (entry: number) => number) =>
        measureEach(items, (item) => {
          const entry = countBelow(columns, item);
          return columns[entry] === item ? measure(entry) : 0;
        });
      return {
        proposals: Uint32Array.from(best.take(), ({ row }) => row),
        measure: (items) => [
          ofOwnItem(items, () => 1),
          ofOwnItem(items, (entry) => Math.log1p(habits[entry])),
          ofOwnItem(items, (entry) => Math.log1p(lately[entry])),
        ],
        // No event counts for more than 1, so the item is its own cause only if it was had more than once.
        cause: (item) => (habits[countBelow(columns, item)] > 1 ? item : undefined),
      };
    },
  reason: (cause, isStars) => (cause && !isStars ? "You buy this regularly" : "You have had this before"),
};
