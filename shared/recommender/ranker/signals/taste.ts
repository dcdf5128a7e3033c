import { keepBest } from "../../../base/best.js";
import { shortLivedFloats } from "../../../base/short-lived.js";
import { dotRows, type Factors } from "../../../kernel/factors.js";
import { scoreSome } from "../../../kernel/score-some.js";
import { asCosines, topItems } from "../dot-products.js";
import { NO_PROPOSALS, PROPOSALS, type Batch, type Evidence, type Knowledge, type Signal } from "./signal.js";

/** The ranking model's score, and the cosine between the user and the item, which is fair to new items too. */
export const taste: Signal = {
  name: "taste",
  features: { taste: 2.5, tasteCosine: 2 },
  appliesTo: () => true,
  examine(knowledge, batch) {
    const evidenceOf = evidenceFromRows(knowledge, batch, batch.taste, true);
    return (user) => {
      const { columns, values } = batch.profiles[user];
      const liked = () => columns.filter((_, i) => values[i] >= Math.fround(knowledge.thresholds.like));
      return { ...evidenceOf(user), cause: (item) => mostAlike(knowledge, item, liked()) };
    };
  },
  reason: (cause, isStars) => likeWhatYou(isStars ? "rated" : "chose", cause),
};

export const likeWhatYou = (did: string, cause?: string) =>
  cause ? `Like ${cause}, which you ${did}` : `Like what you ${did}`;

/** Proposes the items that each row scores highest, and measures an item by its share of the highest score. */
export function evidenceFromRows(
  { ranking, known }: Knowledge,
  { excluded }: Batch,
  rows: Factors,
  withCosine = false,
) {
  const { factors } = ranking.items;
  const lists = topItems(rows, factors, PROPOSALS, excluded, known);
  return (user: number): Evidence => {
    const highest = lists[user].scores.at(0) ?? 0;
    return {
      proposals: highest > 0 ? lists[user].items : NO_PROPOSALS,
      measure(items) {
        const scores = scoreSome(rows, user, factors, items);
        const shares = shortLivedFloats(scores.length);
        if (highest > 0) for (let i = 0; i < scores.length; i++) shares[i] = scores[i] / highest;
        return withCosine ? [shares, asCosines(rows, user, factors, items, scores)] : [shares];
      },
    };
  };
}

/** The other item whose factors point most nearly the same way. */
export function mostAlike({ ranking }: Knowledge, item: number, others: Iterable<number>): number | undefined {
  const { factors } = ranking.items;
  const best = keepBest(1);
  for (const row of others) {
    const score = dotRows(factors, item, factors, row) / Math.sqrt(dotRows(factors, row, factors, row));
    if (row !== item && score > 0) best.add({ row, score });
  }
  return best.take().at(0)?.row;
}
