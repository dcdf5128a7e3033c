import { joinHistories, solveWeighted } from "../fold-in.js";
import { NO_PROPOSALS, type Signal } from "./signal.js";
import { evidenceFromRows } from "./taste.js";

/** Where there is no rating model to tell: how much the item is like what the user disliked or sent back. */
export const distaste: Signal = {
  name: "dislikes",
  features: { distaste: -2 },
  appliesTo: ({ rating, hasDislikes }) => hasDislikes && !rating,
  examine(knowledge, batch) {
    const disliked = joinHistories(batch.profiles, (item, value) => value < 0 && knowledge.known[item] === 1);
    const rows = solveWeighted(knowledge.ranking, { ...disliked, values: disliked.values.fill(1) });
    const evidenceOf = evidenceFromRows(knowledge, batch, rows);
    return (user) => ({ ...evidenceOf(user), proposals: NO_PROPOSALS });
  },
};
