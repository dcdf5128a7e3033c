import { take } from "../../../base/arrays.js";
import { isZeroRow } from "../../../kernel/factors.js";
import { columnsOf, firstUnseen } from "../../../kernel/sparse.js";
import { orderByCount, type Counts } from "../../prepare/popularity.js";
import { asCosines, scoreSome } from "../dot-products.js";
import { PROPOSALS, type Batch, type Evidence, type Knowledge, type Signal } from "./signal.js";

/** How many users like the item. */
export const popular: Signal = {
  name: "popular",
  features: { likes: 0, likesShare: 0 },
  appliesTo: () => true,
  examine: (knowledge, batch) => evidenceFromCounts(knowledge, batch, [knowledge.likes]),
  reason: () => "Popular",
};

/** What everyone likes is proposed only where its cosine with the user's taste is above this, so that a list stays theirs. */
const LEAST_COSINE = 0.1;

/** Proposes the items with the highest of each count. Each gives two features: its logarithm, and its share of the highest. */
export function evidenceFromCounts({ known, ranking }: Knowledge, { excluded, taste }: Batch, counts: Counts[]) {
  const { factors } = ranking.items;
  const orders = counts.map((count) => orderByCount(count, known));
  const features = counts.flatMap((count, i) => {
    const highest = count[orders[i][0]] || 1;
    const all = new Float32Array(count);
    return [all.map((likes) => Math.log(0.1 + likes)), all.map((likes) => likes / highest)];
  });
  return (user: number): Evidence => {
    const unseen = orders.flatMap((order) => firstUnseen(order, columnsOf(excluded, user), PROPOSALS / 2));
    const leading = new Uint32Array(new Set(unseen));
    const cosines = asCosines(taste, user, factors, leading, scoreSome(taste, user, factors, leading));
    return {
      proposals: isZeroRow(taste, user) ? leading : leading.filter((_, i) => cosines[i] > LEAST_COSINE),
      measure: (items) => features.map((all) => take(all, items)),
    };
  };
}
