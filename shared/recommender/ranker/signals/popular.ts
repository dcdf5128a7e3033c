import { shortLivedWords, takeFloats } from "../../../base/short-lived.js";
import { isZeroRow } from "../../../kernel/factors.js";
import { scoreSome } from "../../../kernel/score-some.js";
import { columnsOf } from "../../../kernel/sparse.js";
import { orderByCount, type Counts } from "../../prepare/popularity.js";
import { asCosines } from "../dot-products.js";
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
const LEADING = PROPOSALS / 2;

/** Proposes the items with the highest of each count. Each gives two features: its logarithm, and its share of the highest. */
export function evidenceFromCounts({ known, ranking }: Knowledge, { excluded, taste }: Batch, counts: Counts[]) {
  const { factors } = ranking.items;
  const orders = counts.map((count) => orderByCount(count, known));
  const features = counts.flatMap((count, i) => {
    const highest = count[orders[i][0]] || 1;
    const all = new Float32Array(count);
    return [all.map((likes) => Math.log(0.1 + likes)), all.map((likes) => likes / highest)];
  });
  const marks = new Uint8Array(known.length);
  return (user: number): Evidence => {
    const leading = leadingItems(orders, columnsOf(excluded, user), marks);
    const cosines = asCosines(taste, user, factors, leading, scoreSome(taste, user, factors, leading));
    const hasTaste = !isZeroRow(taste, user);
    let kept = 0;
    for (let i = 0; i < leading.length; i++) if (!hasTaste || cosines[i] > LEAST_COSINE) leading[kept++] = leading[i];
    return { proposals: leading.subarray(0, kept), measure: (items) => features.map((all) => takeFloats(all, items)) };
  };
}

const EXCLUDED = 1;
const TAKEN = 2;

/** The first few of each order that are not excluded, once each. `marks` has a zero for each item, before and after. */
function leadingItems(orders: Uint32Array[], excluded: Uint32Array, marks: Uint8Array): Uint32Array {
  const leading = shortLivedWords(orders.length * LEADING);
  let count = 0;
  for (let i = 0; i < excluded.length; i++) marks[excluded[i]] = EXCLUDED;
  for (const order of orders) {
    for (let i = 0, found = 0; i < order.length && found < LEADING; i++) {
      if (marks[order[i]] === EXCLUDED) continue;
      if (marks[order[i]] !== TAKEN) leading[count++] = order[i];
      marks[order[i]] = TAKEN;
      found++;
    }
  }
  for (let i = 0; i < excluded.length; i++) marks[excluded[i]] = 0;
  for (let i = 0; i < count; i++) marks[leading[i]] = 0;
  return leading.subarray(0, count);
}
