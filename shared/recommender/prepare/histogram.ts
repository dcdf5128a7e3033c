import { shortFloat } from "../../base/format.js";

/** Pairs of a value and how often it occurs, in ascending order of value. */
export type Histogram = [value: number, count: number][];

/** Whole and half numbers below this are counted in an array. It is a power of two. */
const SMALL = 512;

const threeDigits = (value: number) => Number(value.toExponential(6).replace(/(?<=\.\d\d)\d+/, ""));

/**
 * Exact for ratings on a scale. Other values are cut to three digits, which bounds the histogram's size, and their
 * extremes stand in it as they are, with a count of 0.
 */
export function histogramOf(values: Float32Array): Histogram {
  const halves = new Uint32Array(2 * SMALL);
  const others = new Map<number, number>();
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const twice = (2 * value) & (2 * SMALL - 1);
    if (twice === 2 * value) halves[twice]++;
    else others.set(value, (others.get(value) ?? 0) + 1);
  }
  const rare = Float32Array.from(others.keys()).sort();
  return mergeHistograms([
    Array.from(rare.length > 0 ? [rare[0], rare[rare.length - 1]] : [], (extreme) => [shortFloat(extreme), 0]),
    Array.from(halves, (count, twice): [number, number] => [twice / 2, count]).filter(([, count]) => count > 0),
    Array.from(others, ([value, count]) => [threeDigits(value), count]),
  ]);
}

export function mergeHistograms(histograms: Histogram[]): Histogram {
  const counts = new Map<number, number>();
  for (const [value, count] of histograms.flat()) counts.set(value, (counts.get(value) ?? 0) + count);
  return [...counts].sort(([a], [b]) => a - b);
}

export interface Bar {
  from: number;
  to: number;
  count: number;
}

const MAX_BARS = 20;

/** A bar a value where there are few; otherwise 1 to 2, 3 to 9, 10 to 29 and so on for counts, or ten even bars. */
export function barsOf(histogram: Histogram, heavyTailed: boolean): Bar[] {
  const min = histogram[0][0];
  const max = histogram[histogram.length - 1][0];
  const barOf = (value: number) => {
    if (histogram.length <= MAX_BARS) return value;
    if (!heavyTailed) return Math.min(9, Math.floor((10 * (value - min)) / (max - min)));
    const [digits, exponent] = value.toExponential().split("e").map(Number);
    return value > 0 ? 2 * exponent + Number(digits >= 3) : -Infinity;
  };
  const bars = new Map<number, Bar>();
  for (const [value, count] of histogram) {
    const bar = bars.get(barOf(value)) ?? { from: value, to: value, count: 0 };
    bars.set(barOf(value), { from: bar.from, to: value, count: bar.count + count });
  }
  return [...bars.values()].filter(({ count }) => count > 0);
}
