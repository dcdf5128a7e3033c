export interface Axis {
  ticks: { value: number; label: string }[];
  /** Where a value lies: 0 at the first tick, 1 at the last. */
  place(value: number): number;
}

const ROUND_STEPS = [1, 2, 5, 10];

/** An axis that holds all the values, from round number to round number in about five steps of at least `finest`. */
export function axisFor(values: number[], finest: number): Axis {
  const low = Math.min(...values);
  const high = Math.max(...values);
  const rough = Math.max((high - low || Math.abs(high) / 10) / 5, Math.abs(high) / 1e3, finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * (ROUND_STEPS.find((round) => round * power >= rough) ?? 10);
  const first = Math.floor(low / step);
  const steps = Math.max(1, Math.ceil(high / step) - first);
  const digits = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
  const label = (value: number) =>
    Math.abs(value) < 1e6 ? value.toFixed(digits) : value.toExponential(3).replace(/\.?0*e\+/, "e");
  return {
    ticks: Array.from({ length: steps + 1 }, (_, i) => (first + i) * step).map((value) => ({
      value,
      label: label(value),
    })),
    place: (value) => (value / step - first) / steps,
  };
}
