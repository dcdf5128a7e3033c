import { range } from "../../../base/arrays.js";
import { joinHistories, solveWeighted } from "../fold-in.js";
import { latestItems } from "../profile.js";
import type { Signal } from "./signal.js";
import { evidenceFromRows, likeWhatYou, mostAlike } from "./taste.js";

/** In events. */
const HALF_LIFE = 2;
/** Earlier events would weigh under a hundredth. */
const EVENTS = 7 * HALF_LIFE;
const WEIGHTS = Float32Array.from(range(EVENTS), (eventsSince) => 0.5 ** (eventsSince / HALF_LIFE));

/** The ranking model's score, were the user's last few events nearly all that it knew of them. */
export const recentTaste: Signal = {
  name: "recent taste",
  features: { recentTaste: 1 },
  appliesTo: ({ trends }) => trends !== undefined,
  examine(knowledge, batch) {
    const histories = batch.profiles.map((profile) => ({
      columns: latestItems(profile, knowledge.thresholds, EVENTS),
      values: WEIGHTS,
    }));
    const recent = joinHistories(histories, (item) => knowledge.known[item] === 1);
    const evidenceOf = evidenceFromRows(knowledge, batch, solveWeighted(knowledge.ranking, recent));
    return (user) => ({
      ...evidenceOf(user),
      cause: (item) => mostAlike(knowledge, item, histories[user].columns.subarray(0, 2 * HALF_LIFE)),
    });
  },
  reason: (cause, isStars) => likeWhatYou(isStars ? "rated lately" : "chose lately", cause),
};
