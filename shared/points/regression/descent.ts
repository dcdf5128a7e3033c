// Gradient descent as MLlib's LinearRegressionWithSGD does it: from zero, on half the mean squared error, with a step
// that shrinks as 1 ÷ √t.
import type { Spread } from "./moments.js";
import { SGD_DEFAULTS, type CheckedRegressOptions } from "./options.js";
import { predictAt } from "./residuals.js";

export interface Descent {
  /** The weights, and then the intercept. */
  coefficients: Float64Array;
  iterations: number;
  converged: boolean;
}

const lengthOf = (vector: Float64Array) => Math.sqrt(vector.reduce((total, value) => total + value * value, 0));

/** One step down the mean gradient. */
export function descend(
  { coefficients, iterations }: Descent,
  gradient: Float64Array,
  options: CheckedRegressOptions,
): Descent {
  const { stepSize = SGD_DEFAULTS.stepSize, tolerance = SGD_DEFAULTS.tolerance, ridge, intercept } = options;
  const step = stepSize / Math.sqrt(iterations + 1);
  const last = coefficients.length - 1;
  const next = coefficients.map((value, i) =>
    i < last ? value - step * (gradient[i] + ridge * value) : intercept ? value - step * gradient[i] : 0,
  );
  const change = lengthOf(next.map((value, i) => value - coefficients[i]));
  const converged = iterations > 0 && change < tolerance * Math.max(1, lengthOf(next));
  return { coefficients: next, iterations: iterations + 1, converged };
}

export function isOver({ coefficients, iterations, converged }: Descent, options: CheckedRegressOptions): boolean {
  const most = options.iterations ?? SGD_DEFAULTS.iterations;
  return converged || iterations >= most || !Number.isFinite(lengthOf(coefficients));
}

/** The mean gradient over all points follows from their moments, so the whole descent needs no further pass. */
export function descendOnMoments(
  start: Descent,
  { dimensions, means, covariance }: Spread,
  options: CheckedRegressOptions,
) {
  let descent = start;
  while (!isOver(descent, options)) {
    const { coefficients } = descent;
    const meanError = predictAt(coefficients, means, 0) - means[dimensions];
    const gradient = coefficients.map((_, i) => {
      if (i === dimensions) return meanError;
      let total = means[i] * meanError - covariance(i, dimensions);
      for (let j = 0; j < dimensions; j++) total += covariance(i, j) * coefficients[j];
      return total;
    });
    descent = descend(descent, gradient, options);
  }
  return descent;
}
