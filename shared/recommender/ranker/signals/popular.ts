import { take } from "../../../base/arrays.js";
import { columnsOf, firstUnseen } from "../../../kernel/sparse.js";
import { orderByCount, type Counts } from "../../prepare/popularity.js";
import { PROPOSALS, type Batch, type Evidence, type Knowledge, type Signal } from "./signal.js";

/** How many users like the item. */
export const popular: Signal = {
  name: "popular",
  features: { likes: 0 },
  appliesTo: () => true,
  examine: (knowledge, batch) => evidenceFromCounts(knowledge, batch, [knowledge.likes]),
  reason: () => "Popular",
};

/** Proposes the items with the highest of each count, and measures an item by the logarithm of each. */
export function evidenceFromCounts({ known }: Knowledge, { excluded }: Batch, counts: Counts[]) {
  const orders = counts.map((count) => orderByCount(count, known));
  const logarithms = counts.map((count) => new Float32Array(count).map((likes) => Math.log(0.1 + likes)));
  return (user: number): Evidence => ({
    proposals: ([] as number[]).concat(
      ...orders.map((order) => firstUnseen(order, columnsOf(excluded, user), PROPOSALS / 2)),
    ),
    measure: (items) => logarithms.map((all) => take(all, items)),
  });
}
