// Learns the ranker's weights: a softmax over each user's candidates, fitted by Newton's method with a line search.
import { Matrix, solve } from "ml-matrix";
import { range, sum } from "../../base/arrays.js";
import { stride } from "../../kernel/factors.js";
import { softmaxOf } from "../../kernel/softmax.js";

/** One user's candidates, and which of them the user went on to like. */
export interface Example {
  /** One feature's value for each candidate, and then the next feature's. */
  features: Float32Array;
  /** The candidates that were liked. */
  hits: number[];
}

/** The pull towards the fixed weights, in examples' worth. */
const PENALTY = 1;
const MAX_STEPS = 20;
/** Fitting ends when a step gains less than this for each example. */
const LEAST_GAIN = 1e-4;
/** The curvature only steers, so it is taken from about this many examples. */
const CURVATURE_EXAMPLES = 400;

/** The logarithm of the sum of exp(logit) over the hits. */
function logTotalOfHits(logits: Float32Array, hits: number[]): number {
  let highest = -Infinity;
  for (const hit of hits) highest = Math.max(highest, logits[hit]);
  let total = 0;
  for (const hit of hits) total += Math.exp(logits[hit] - highest);
  return highest + Math.log(total);
}

/**
 * Minus the logarithm of the chance that one pick from the softmax is a hit. Unlike a loss for each hit, it cares for
 * the top of the list, as NDCG does. An example without hits has no loss.
 */
export function lossOf({ features, hits }: Example, weights: number[]): number {
  if (hits.length === 0) return 0;
  const { logits, logTotal } = softmaxOf(features, weights);
  return logTotal - logTotalOfHits(logits, hits);
}

/** The weights of least loss, looked for from `start`. Those that are not `free` stay as they start. */
export function fitWeights(
  examples: Example[],
  prior: number[],
  start = prior,
  free = range(prior.length),
  maxSteps = MAX_STEPS,
): number[] {
  const useful = examples.filter(({ hits }) => hits.length > 0);
  let weights = start;
  let here = measureLoss(useful, weights, prior);
  for (let steps = 0; steps < maxSteps; steps++) {
    const gradient = Matrix.columnVector(free.map((k) => here.gradient[k]));
    const direction = solve(here.curvature.selection(free, free), gradient).to1DArray();
    const promisedGain = sum(direction.map((value, i) => value * here.gradient[free[i]])) / 2;
    if (!(promisedGain > LEAST_GAIN * useful.length)) break;

    // A full step can overshoot so far that the method diverges.
    for (let length = 1; ; length /= 2) {
      if (length < 1e-4) return weights;
      const tried = [...weights];
      free.forEach((k, i) => (tried[k] -= length * direction[i]));
      const there = measureLoss(useful, tried, prior);
      if (!(there.loss < here.loss)) continue;
      weights = tried;
      here = there;
      break;
    }
  }
  return weights;
}

/** The loss of all examples plus the penalty, with its slope and an upper bound of its curvature. */
function measureLoss(examples: Example[], weights: number[], prior: number[]) {
  const width = weights.length;
  const gradient = Float64Array.from(weights, (weight, k) => PENALTY * (weight - prior[k]));
  const curvature = new Float64Array(width * stride(width));
  const every = Math.ceil(examples.length / CURVATURE_EXAMPLES);
  let loss = (PENALTY * sum(weights.map((weight, k) => (weight - prior[k]) ** 2))) / 2;
  examples.forEach(({ features, hits }, example) => {
    const { logits, logTotal, means, covariance } = softmaxOf(features, weights, example % every === 0);
    const ofHits = logTotalOfHits(logits, hits);
    loss += logTotal - ofHits;
    for (let k = 0; k < width; k++) gradient[k] += means[k];
    for (const hit of hits) {
      const amongHits = Math.exp(logits[hit] - ofHits);
      for (let k = 0; k < width; k++) gradient[k] -= amongHits * features[k * logits.length + hit];
    }
    for (let i = 0; i < covariance.length; i++) curvature[i] += every * covariance[i];
  });
  const symmetric = range(width).map((i) =>
    range(width).map((j) => curvature[Math.max(i, j) * stride(width) + Math.min(i, j)]),
  );
  return { loss, gradient, curvature: new Matrix(symmetric).add(Matrix.eye(width, width, PENALTY)) };
}
