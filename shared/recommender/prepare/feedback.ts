import { sum } from "../../base/arrays.js";
import type { Histogram } from "./histogram.js";

export const FEEDBACKS = ["stars", "counts", "clicks"] as const;

/** What the values mean: opinions on a scale, amounts of use, or just that something happened. */
export type Feedback = (typeof FEEDBACKS)[number];

/** Ratings keep to a short scale and lean towards its top; counts pile up at the bottom, with a long tail. */
export function detectFeedback(histogram: Histogram): { feedback: Feedback; because: string } {
  const min = histogram[0][0];
  const max = histogram[histogram.length - 1][0];
  if (min === max) return { feedback: "clicks", because: "no row has a value that differs from the others" };
  const span = `the values run from ${min} to ${max}`;
  const longTail = max > 1 && skewness(histogram) > (max > 10 ? 1 : 1.8);
  if (max > 100 || longTail) return { feedback: "counts", because: longTail ? `${span}, with a long tail` : span };
  return { feedback: "stars", because: span };
}

function skewness(histogram: Histogram): number {
  const total = sum(histogram.map(([, count]) => count));
  const moment = (power: number, about: number) =>
    sum(histogram.map(([value, count]) => count * (value - about) ** power)) / total;
  const mean = moment(1, 0);
  return moment(3, mean) / moment(2, mean) ** 1.5;
}

/** The smallest float32 above zero: as a threshold, it passes every count but 0. */
export const ANY_EVENT = 2 ** -149;

/** The least value that counts as liked, unless the user says otherwise. */
export function defaultLike(feedback: Feedback, topOfScale: number): number {
  return feedback === "stars" ? Math.min(topOfScale, 0.75 * topOfScale) : ANY_EVENT;
}
