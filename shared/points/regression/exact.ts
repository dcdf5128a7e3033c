// Least squares from the means and covariances.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { range, sum } from "../../base/arrays.js";
import type { Spread } from "./moments.js";
import type { Line } from "./summary.js";

/** A direction in which the standardised features vary less than this, against the most, is taken not to vary. */
const FLAT = 1e-13;
/** Above rounding error, as a share of a direction. */
const NOTICEABLE = 1e-7;

export interface Solution extends Line {
  /** The features whose weights the points do not determine. */
  constant: number[];
  collinear: number[];
}

const dot = (a: number[], b: number[]) => a.reduce((total, value, i) => total + value * b[i], 0);

/**
 * Solves (C + λI) w = c, for the features' covariances C and their covariances c with the label. Features are
 * standardised first, so that their units do not decide what counts as collinear. Where many weights fit equally
 * well, the answer is the shortest in those terms: copies of a feature share its weight.
 */
export function solveExactly(spread: Spread, ridge: number, hasIntercept: boolean): Solution {
  const { dimensions, means, covariance } = spread;
  const scales = range(dimensions).map((i) => Math.sqrt(covariance(i, i) + ridge));
  const varying = range(dimensions).filter((i) => scales[i] > 0);
  const constant = range(dimensions).filter((i) => scales[i] === 0);
  const { steep, flat } = directionsOf(
    varying.map((i) => varying.map((j) => (i === j ? 1 : covariance(i, j) / scales[i] / scales[j]))),
  );

  /** Σ v (v·x) ÷ the variance along v, taken to the standardised features and back. */
  const through = (directions: Direction[], valueOf: (feature: number) => number) => {
    const standard = varying.map((i) => valueOf(i) / scales[i]);
    const result = new Array<number>(dimensions).fill(0);
    for (const { vector, variance } of directions) {
      const length = dot(vector, standard) / variance;
      varying.forEach((i, at) => (result[i] += (length * vector[at]) / scales[i]));
    }
    return result;
  };
  const centre = [...means.subarray(0, dimensions)];
  const weights = through(steep, (i) => covariance(i, dimensions));
  const intercept = means[dimensions] - dot(weights, centre);
  const collinear = varying.filter((_, at) => flat.some(({ vector }) => Math.abs(vector[at]) > 1e3 * NOTICEABLE));
  if (hasIntercept) return { weights, intercept, constant, collinear };

  // Without an intercept the system is (C + λI + μμᵀ) w = c + μȳ. Adding μμᵀ would drown C where the means are large,
  // so the weights are moved instead: along a direction that costs nothing, if one can stand in for the intercept (a
  // column of ones, or one-hot columns), and otherwise by the Sherman–Morrison formula.
  const moved = (along: number[], resistance: number) =>
    weights.map((weight, i) => weight + (along[i] * intercept) / (resistance + dot(along, centre)));
  const standIn = constant.find((i) => centre[i] !== 0);
  const standardCentre = varying.map((i) => centre[i] / scales[i]);
  const reach = NOTICEABLE * Math.max(1, 1e-6 * sum(standardCentre.map(Math.abs)));
  const free = flat.filter(({ vector }) => Math.abs(dot(vector, standardCentre)) > reach);
  const towards = (directions: Direction[]) => through(directions, (i) => centre[i]);
  const final =
    standIn !== undefined
      ? moved(
          centre.map((_, i) => Number(i === standIn)),
          0,
        )
      : free.length > 0
        ? moved(towards(free), 0)
        : moved(towards(steep), 1);
  // One flat direction is determined by taking the intercept's place.
  const isDetermined = standIn === undefined && flat.length === 1 && free.length === 1;
  return {
    weights: final,
    intercept: 0,
    constant: constant.filter((i) => i !== standIn),
    collinear: isDetermined ? [] : collinear,
  };
}

interface Direction {
  vector: number[];
  /** 1 for a flat one, so that `through` projects onto it. */
  variance: number;
}

function directionsOf(correlations: number[][]): Record<"steep" | "flat", Direction[]> {
  if (correlations.length === 0) return { steep: [], flat: [] };
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(correlations), {
    assumeSymmetric: true,
  });
  const least = FLAT * Math.max(...realEigenvalues);
  const all = realEigenvalues.map((variance, at) => ({ vector: eigenvectorMatrix.getColumn(at), variance }));
  return {
    steep: all.filter(({ variance }) => variance > least),
    flat: all.filter(({ variance }) => variance <= least).map(({ vector }) => ({ vector, variance: 1 })),
  };
}
