import { sum } from "../../base/arrays.js";
import { quoteForMessage } from "../../base/format.js";
import type { ValueKind } from "../../input/column-names.js";
import { placeholdersAmong, scaleTop } from "../../input/values/scales.js";
import type { Histogram } from "./histogram.js";

export const FEEDBACKS = ["stars", "counts", "clicks"] as const;

/** What the values mean: opinions on a scale, amounts of use, or just that something happened. */
export type Feedback = (typeof FEEDBACKS)[number];

/** What is known of the values besides their histogram. */
export interface FeedbackEvidence {
  /** The name of their column, and what that suggests. */
  name?: string;
  kind?: ValueKind;
  /** The share of rows that repeat a user and an item. */
  repeats?: number;
}

export interface StarRange {
  min: number;
  max: number;
}

/** This share of the rows at either end has no say in the scale. */
const TRIMMED = 0.005;
/** People seldom rate an item twice, but they view and buy it again and again. */
const FREQUENT_REPEATS = 0.3;

/** The lowest and highest value on the usual scale that holds nearly all rows. Any beyond them are strays. */
export function starRangeOf(histogram: Histogram): StarRange {
  const placeholders = placeholdersAmong(histogram.map(([value]) => value));
  // Below a scale of 5 or 10, a lone -1 is another way to write "not rated".
  if (histogram[0][0] === -1 && histogram[1]?.[0] >= 0 && histogram.some(([value]) => value >= 5 && value <= 10))
    placeholders.push(-1);
  const kept = histogram.filter(([value]) => !placeholders.includes(value));
  const rows = sum(kept.map(([, count]) => count));
  const trimmed = rows < 20 ? 0 : Math.ceil(TRIMMED * rows);
  const low = valueAfter(kept, trimmed);
  const top = scaleTop(Math.max(valueAfter(kept.toReversed(), trimmed), -low));
  // A scale that reaches below zero is even about it, and so are thumbs.
  const bottom = low < 0 || top === 1 ? -top : 0;
  const values = kept.map(([value]) => value).filter((value) => value >= bottom && value <= top);
  return { min: values[0], max: values[values.length - 1] };
}

/** The value of the first row after so many. */
function valueAfter(histogram: Histogram, rows: number): number {
  let passed = 0;
  return (histogram.find(([, count]) => (passed += count) > rows) ?? histogram[0])[0];
}

/** Ratings keep to a short scale and lean towards its top; counts pile up at the bottom, with a long tail. */
export function detectFeedback(
  histogram: Histogram,
  { name, kind, repeats = 0 }: FeedbackEvidence = {},
): { feedback: Feedback; because: string } {
  if (histogram.length === 1) return { feedback: "clicks", because: "no row has a value that differs from the others" };
  const isBinary = histogram.every(([value]) => value === 0 || value === 1);
  if (isBinary && kind !== "opinion")
    return { feedback: "clicks", because: "the values are 0 and 1, and only a 1 counts" };
  const span = (min: number, max: number) => `the values run from ${min} to ${max}`;
  const whole = span(histogram[0][0], histogram[histogram.length - 1][0]);
  const counts = (because: string) => ({ feedback: "counts", because }) as const;
  if (kind === "amount" || kind === "weight")
    return counts(`the column is named ${quoteForMessage(name)}, and ${whole}`);

  const { min, max } = starRangeOf(histogram);
  const onScale = histogram.filter(([value]) => value >= min && value <= max);
  const skew = skewness(onScale);
  const isNamedStars = kind === "opinion" && max <= 5 && min < max;
  const hasLongTail = max > 1 && skew > (max > 10 ? 1 : 1.8) && !isNamedStars;
  if (hasLongTail) return counts(`${whole}, with a long tail`);
  if (max > 100 || (min === max && max <= 1)) return counts(whole);
  const rows = sum(histogram.map(([, count]) => count));
  if (kind !== "opinion" && min >= 0 && rows >= 50 && repeats >= FREQUENT_REPEATS && skew > -0.1) {
    return counts(`about ${Math.round(100 * repeats)}% of the rows repeat a user and an item`);
  }
  return { feedback: "stars", because: span(min, max) };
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
