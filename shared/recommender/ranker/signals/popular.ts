import { concat, take } from "../../../base/arrays.js";
import { columnsOf, firstUnseen } from "../../../kernel/sparse.js";
import { orderByCount, type Counts } from "../../prepare/popularity.js";
import { PROPOSALS, type Batch, type Evidence, type Knowledge, type Signal } from "./signal.js";

/** How many users like the item. */
export const popular: Signal = {
  name: "popular",
  features: { likes: 0, likesShare: 0 },
  appliesTo: () => true,
  examine: (knowledge, batch) => evidenceFromCounts(knowledge, batch, [knowledge.likes]),
  reason: () => "Popular",
};

/** Proposes the items with the highest of each count. Each gives two features: its logarithm, and its share of the highest. */
export function evidenceFromCounts({ known }: Knowledge, { excluded }: Batch, counts: Counts[]) {
  const orders = counts.map((count) => orderByCount(count, known));
  const features = counts.flatMap((count, i) => {
    const highest = count[orders[i][0]] || 1;
    const all = new Float32Array(count);
    return [all.map((likes) => Math.log(0.1 + likes)), all.map((likes) => likes / highest)];
  });
  return (user: number): Evidence => ({
    proposals: concat(
      orders.map((order) => new Uint32Array(firstUnseen(order, columnsOf(excluded, user), PROPOSALS / 2))),
    ),
    measure: (items) => features.map((all) => take(all, items)),
  });
}
