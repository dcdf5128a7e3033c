// Means and centred sums of products, which blocks can work out apart and merge (Chan, Golub and LeVeque 1979). Raw
// sums of products would lose all their digits to a feature such as a timestamp. The label counts as a last feature.
import type { Points } from "../../input/points/points.js";

export interface Moments {
  count: number;
  /** Measured from an origin, which is one of the points: so a feature that never changes comes to exactly 0. */
  means: Float64Array;
  /** Σ (xᵢ − meanᵢ)(xⱼ − meanⱼ), a row for each i, filled only where j ≤ i. */
  products: Float64Array;
}

export function momentsOf({ rows, dimensions, values, labels }: Points, origin: Float64Array): Moments {
  const width = dimensions + 1;
  const means = new Float64Array(width);
  // Column by column, with three spare ones so that the loop below can always take four.
  const centred = new Float64Array((width + 3) * rows);
  for (let i = 0; i < width; i++) {
    const column = centred.subarray(i * rows, (i + 1) * rows);
    const [source, first, step] = i < dimensions ? [values, i, dimensions] : [labels, 0, 1];
    let total = 0;
    for (let row = 0; row < rows; row++) total += column[row] = source[first + row * step] - origin[i];
    const mean = (means[i] = total / rows);
    for (let row = 0; row < rows; row++) column[row] -= mean;
  }
  const products = new Float64Array(width * width);
  for (let i = 0; i < width; i++) {
    for (let j = 0; j <= i; j += 4) {
      const own = i * rows, aStart = j * rows, bStart = aStart + rows, cStart = bStart + rows, dStart = cStart + rows; // prettier-ignore
      let a = 0, b = 0, c = 0, d = 0; // prettier-ignore
      for (let row = 0; row < rows; row++) {
        const x = centred[own + row];
        a += x * centred[aStart + row];
        b += x * centred[bStart + row];
        c += x * centred[cStart + row];
        d += x * centred[dStart + row];
      }
      const at = i * width + j;
      products[at] = a;
      if (j + 1 <= i) products[at + 1] = b;
      if (j + 2 <= i) products[at + 2] = c;
      if (j + 3 <= i) products[at + 3] = d;
    }
  }
  return { count: rows, means, products };
}

/** Writes over `a`. */
export function mergeMoments(a: Moments, b: Moments): Moments {
  const { means, products } = a;
  const width = means.length;
  const count = a.count + b.count;
  const gaps = b.means.map((mean, i) => mean - means[i]);
  for (let i = 0; i < width; i++) {
    const pull = (gaps[i] * a.count * b.count) / count;
    for (let j = 0, at = i * width; j <= i; j++, at++) products[at] += b.products[at] + pull * gaps[j];
    means[i] += (gaps[i] * b.count) / count;
  }
  return { count, means, products };
}

/** All that least squares needs to know of the points. The label's index is `dimensions`. */
export interface Spread {
  count: number;
  dimensions: number;
  means: Float64Array;
  covariance(i: number, j: number): number;
}

export function spreadOf({ count, means, products }: Moments, origin: Float64Array): Spread {
  return {
    count,
    dimensions: means.length - 1,
    means: means.map((mean, i) => origin[i] + mean),
    covariance: (i, j) => products[Math.max(i, j) * means.length + Math.min(i, j)] / count,
  };
}
