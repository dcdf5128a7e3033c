import { count, counted, fixed } from "../../shared/base/format.js";
import { describeOtherRows, describeSpan, type DataProfile } from "../../shared/recommender/prepare/profile.js";
import type { StatsSummary } from "../../shared/recommender/summary.js";
import { table } from "./text.js";

const BAR_WIDTH = 30;

export function describeData(data: DataProfile): string {
  const { ratings, users, items } = data;
  const counts = `${counted(ratings, "rating")} from ${counted(users, "user")} on ${counted(items, "item")}`;
  return [counts, ...describeOtherRows(data)].join("; ");
}

export function describeStats(stats: StatsSummary): string[] {
  const { feedback, meanRating, span, histogram, topUsers, topItems, location } = stats;
  const tallest = Math.max(...histogram.map((bar) => bar.count));
  const bars = histogram.map((bar) => [
    bar.from === bar.to ? String(bar.from) : `${bar.from} to ${bar.to}`,
    count(bar.count),
    "█".repeat(Math.round((BAR_WIDTH * bar.count) / tallest)),
  ]);
  return [
    describeData(stats),
    ...(span ? [`From ${describeSpan(span)}`] : []),
    `\nValues (${feedback}, mean ${fixed(meanRating)})`,
    ...table(bars, "rr"),
    "\nMost active users",
    ...table(
      topUsers.map(({ user, ratings }) => [count(ratings), user]),
      "r",
    ),
    "\nMost rated items",
    ...table(
      topItems.map(({ item, title = "", ratings }) => [count(ratings), item, title]),
      "r",
    ),
    `\nParquet tables: ${location}tables/`,
  ];
}
