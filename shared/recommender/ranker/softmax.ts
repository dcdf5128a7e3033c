// Learns the ranker's weights: a softmax over each user's candidates, fitted by Newton's method with a line search.
import { Matrix, solve } from "ml-matrix";
import { range, sum } from "../../base/arrays.js";

/** One user's candidates, and which of them the user went on to like. */
export interface Example {
  /** A row of features for each candidate. */
  features: Float32Array;
  /** The rows that were liked. */
  hits: number[];
}

/** The pull towards the fixed weights, in examples' worth. */
const PENALTY = 1;
const MAX_STEPS = 20;
/** Fitting ends when a step gains less than this for each example. */
const LEAST_GAIN = 1e-4;
/** The curvature only steers, so it is taken from about this many examples. */
const CURVATURE_EXAMPLES = 400;

export function logitsOf(features: Float32Array, weights: number[]): Float64Array {
  const width = weights.length;
  const typedWeights = new Float64Array(weights);
  const logits = new Float64Array(features.length / width);
  for (let row = 0, at = 0; row < logits.length; row++) {
    let logit = 0;
    for (let k = 0; k < width; k++) logit += features[at++] * typedWeights[k];
    logits[row] = logit;
  }
  return logits;
}

/** Turns logits into probabilities in place, and gives the logarithm of what it divided by. */
export function softmax(logits: Float64Array): number {
  let highest = -Infinity;
  for (let row = 0; row < logits.length; row++) highest = Math.max(highest, logits[row]);
  let total = 0;
  for (let row = 0; row < logits.length; row++) total += logits[row] = Math.exp(logits[row] - highest);
  for (let row = 0; row < logits.length; row++) logits[row] /= total;
  return highest + Math.log(total);
}

/**
 * Minus the logarithm of the chance that one pick from the softmax is a hit. Unlike a loss for each hit, it cares for
 * the top of the list, as NDCG does. An example without hits has no loss.
 */
export function lossOf({ features, hits }: Example, weights: number[]): number {
  if (hits.length === 0) return 0;
  const logits = logitsOf(features, weights);
  const ofHits = softmax(Float64Array.from(hits, (hit) => logits[hit]));
  return softmax(logits) - ofHits;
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
  const curvature = new Float64Array(width * width);
  const every = Math.ceil(examples.length / CURVATURE_EXAMPLES);
  let loss = (PENALTY * sum(weights.map((weight, k) => (weight - prior[k]) ** 2))) / 2;
  examples.forEach(({ features, hits }, example) => {
    const chances = logitsOf(features, weights);
    const amongHits = new Float64Array(hits.map((hit) => chances[hit]));
    loss += softmax(chances) - softmax(amongHits);
    const expected = new Float64Array(width);
    for (let k = 0; k < width; k++) {
      let mean = 0;
      for (let row = 0; row < chances.length; row++) mean += chances[row] * features[row * width + k];
      expected[k] = mean;
      gradient[k] += mean;
      for (let i = 0; i < hits.length; i++) gradient[k] -= amongHits[i] * features[hits[i] * width + k];
    }
    if (example % every === 0) addCovariance(curvature, features, chances, expected, every);
  });
  const symmetric = range(width).map((i) =>
    range(width).map((j) => curvature[Math.max(i, j) * width + Math.min(i, j)]),
  );
  return { loss, gradient, curvature: new Matrix(symmetric).add(Matrix.eye(width, width, PENALTY)) };
}

/** Adds to the lower triangle. */
function addCovariance(
  sums: Float64Array,
  features: Float32Array,
  chances: Float64Array,
  mean: Float64Array,
  times: number,
) {
  const width = mean.length;
  const weighted = new Float64Array(chances.length);
  for (let i = 0; i < width; i++) {
    for (let row = 0; row < chances.length; row++) weighted[row] = chances[row] * (features[row * width + i] - mean[i]);
    // These add up to zero, so the other feature need not be centred.
    for (let j = 0; j <= i; j++) {
      let covariance = 0;
      for (let row = 0; row < weighted.length; row++) covariance += weighted[row] * features[row * width + j];
      sums[i * width + j] += times * covariance;
    }
  }
}
