/** The range and spread of some ratings. */
export interface Scale {
  count: number;
  mean: number;
  deviation: number;
  min: number;
  max: number;
}

const NO_RATINGS: Scale = { count: 0, mean: 0, deviation: 0, min: 0, max: 0 };

export function scaleOf(values: Float32Array): Scale {
  if (values.length === 0) return NO_RATINGS;
  let total = 0;
  let squares = 0;
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    total += values[i];
    squares += values[i] ** 2;
    min = Math.min(min, values[i]);
    max = Math.max(max, values[i]);
  }
  return fromSums(values.length, total, squares, min, max);
}

export function mergeScales(a: Scale, b: Scale): Scale {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  const squares = ({ count, mean, deviation }: Scale) => count * (deviation ** 2 + mean ** 2);
  const total = a.count * a.mean + b.count * b.mean;
  return fromSums(a.count + b.count, total, squares(a) + squares(b), Math.min(a.min, b.min), Math.max(a.max, b.max));
}

function fromSums(count: number, total: number, squares: number, min: number, max: number): Scale {
  const mean = total / count;
  return { count, mean, deviation: Math.sqrt(Math.max(0, squares / count - mean ** 2)), min, max };
}
