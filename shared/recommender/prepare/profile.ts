// The data at a glance: measured block by block, then put together.
import { descending, sum, tally } from "../../base/arrays.js";
import { stringAt } from "../../base/strings.js";
import { rowLengths } from "../../kernel/sparse.js";
import type { Feedback } from "./feedback.js";
import { barsOf, histogramOf, mergeHistograms, type Bar, type Histogram } from "./histogram.js";
import type { Items } from "./items.js";
import type { UserRatings } from "./merge.js";
import { mergeScales, scaleOf, type Scale } from "./scale.js";

export interface DataProfile {
  /** After duplicates were merged. */
  ratings: number;
  users: number;
  items: number;
  /** Rows that were merged into another. */
  duplicates: number;
  rejected: number;
  feedback: Feedback;
  meanRating: number;
  histogram: Bar[];
  /** ISO times of the first and last rating; null without timestamps. */
  span: { from: string; to: string } | null;
  topUsers: { user: string; ratings: number }[];
  topItems: { item: string; title?: string; ratings: number }[];
}

export interface BlockProfile {
  rowsRead: number;
  users: number;
  scale: Scale;
  histogram: Histogram;
  /** The first and last time, or nothing. */
  span: number[];
  topUsers: DataProfile["topUsers"];
  itemCounts: Uint32Array;
}

const TOP = 10;

export function profileBlock(
  ratings: UserRatings,
  times: Float64Array,
  ids: string[],
  items: number,
  rowsRead: number,
): BlockProfile {
  const lengths = rowLengths(ratings);
  let first = Infinity;
  let last = -Infinity;
  for (let i = 0; i < times.length; i++) {
    first = Math.min(first, times[i]);
    last = Math.max(last, times[i]);
  }
  return {
    rowsRead,
    users: ids.length,
    scale: scaleOf(ratings.values),
    histogram: histogramOf(ratings.values),
    span: times.length > 0 ? [first, last] : [],
    topUsers: Array.from(descending(lengths).subarray(0, TOP), (row) => ({ user: ids[row], ratings: lengths[row] })),
    itemCounts: tally(ratings.columns, items),
  };
}

export function profileData(
  blocks: BlockProfile[],
  itemCounts: Uint32Array,
  items: Items,
  known: Pick<DataProfile, "rejected" | "feedback">,
): DataProfile {
  const scale = blocks.map((block) => block.scale).reduce(mergeScales);
  const times = blocks.flatMap(({ span }) => span);
  const iso = (microseconds: number) => new Date(microseconds / 1000).toISOString();
  return {
    ratings: scale.count,
    users: sum(blocks.map(({ users }) => users)),
    items: itemCounts.length,
    duplicates: sum(blocks.map(({ rowsRead }) => rowsRead)) - scale.count,
    rejected: known.rejected,
    feedback: known.feedback,
    meanRating: scale.mean,
    histogram: barsOf(mergeHistograms(blocks.map(({ histogram }) => histogram)), known.feedback !== "stars"),
    span: times.length > 0 ? { from: iso(Math.min(...times)), to: iso(Math.max(...times)) } : null,
    topUsers: blocks
      .flatMap(({ topUsers }) => topUsers)
      .sort((a, b) => b.ratings - a.ratings)
      .slice(0, TOP),
    topItems: Array.from(descending(itemCounts).subarray(0, TOP), (row) => ({
      item: stringAt(items.ids, row),
      title: stringAt(items.titles, row) || undefined,
      ratings: itemCounts[row],
    })),
  };
}
