// Linear regression as passes over the points: one for their moments, or one for each step of descent, and a last
// one that measures the errors.
import { InputError } from "../../base/errors.js";
import { count, counted, listed } from "../../base/format.js";
import { mix } from "../../base/hash.js";
import { featureName, type Features } from "../../input/points/points.js";
import type { Dataset } from "../dataset.js";
import type { FitState, Method, Pass } from "../method.js";
import { descend, descendOnMoments, isOver, type Descent } from "./descent.js";
import { solveExactly, type Solution } from "./exact.js";
import { mergeMoments, momentsOf, spreadOf, type Moments } from "./moments.js";
import { SGD_DEFAULTS, type CheckedRegressOptions } from "./options.js";
import { errorsOf, mergeTotals, sumErrors, sumGradient, type Totals } from "./residuals.js";
import type { RegressionFit } from "./summary.js";

const MAX_EXACT_DIMENSIONS = 1000;
/** Up to here one pass for the moments costs less than the passes of a descent. */
const MAX_DESCENT_ON_MOMENTS = 200;

interface LinearState extends FitState<RegressionFit>, Descent {
  phase: "moments" | "descend" | "measure";
  /** The first point, and then its label. */
  origin: Float64Array;
}

export function linearRegression(
  options: CheckedRegressOptions,
  { features }: Pick<Dataset, "features">,
): Method<LinearState> {
  const { solver, batchFraction = SGD_DEFAULTS.batchFraction, ridge, seed } = options;
  const { dimensions } = features;
  const usesMoments = solver === "exact" || (batchFraction === 1 && dimensions <= MAX_DESCENT_ON_MOMENTS);

  const summing = (state: LinearState): Pass<LinearState, Moments> => ({
    doing: "Summing products",
    over: (points) => momentsOf(points, state.origin),
    merge: mergeMoments,
    next(moments) {
      const spread = spreadOf(moments, state.origin);
      if (solver === "sgd") return { ...state, ...descendOnMoments(state, spread, options), phase: "measure" };
      const solution = solveExactly(spread, ridge, options.intercept);
      const coefficients = Float64Array.of(...solution.weights, solution.intercept);
      return { ...state, phase: "measure", coefficients, warnings: warningsAbout(solution, features, spread.count) };
    },
  });

  const descending = (state: LinearState): Pass<LinearState, Totals> => ({
    doing: `Descending, iteration ${state.iterations + 1}`,
    over: (points) => sumGradient(points, state.coefficients, batchFraction, mix(state.iterations, seed)),
    merge: mergeTotals,
    next({ count: drawn, totals }) {
      const gradient = totals.map((total) => total / drawn);
      const descent = drawn > 0 ? descend(state, gradient, options) : { ...state, iterations: state.iterations + 1 };
      return { ...state, ...descent, phase: isOver(descent, options) ? "measure" : "descend" };
    },
  });

  const measuring = (state: LinearState): Pass<LinearState, Totals> => ({
    doing: "Measuring the errors",
    over: (points) => sumErrors(points, state.coefficients, state.origin[dimensions]),
    merge: mergeTotals,
    next(totals) {
      const errors = errorsOf(totals, state.origin[dimensions]);
      const { mse, variance } = errors;
      const { coefficients, iterations, converged } = state;
      const line = { weights: [...coefficients.subarray(0, dimensions)], intercept: coefficients[dimensions] };
      const results = { ...line, mse, rmse: Math.sqrt(mse), r2: variance > 0 ? 1 - mse / variance : null };
      if (solver === "exact") return { ...state, results };
      const warnings = checkDescent(state, errors, options);
      return { ...state, results: { ...results, iterations, converged }, warnings };
    },
  });

  return {
    work() {
      if (solver === "sgd" || dimensions <= MAX_EXACT_DIMENSIONS)
        return dimensions * (usesMoments ? dimensions / 2 : 2);
      const limit = `the exact solver takes at most ${count(MAX_EXACT_DIMENSIONS)}`;
      throw new InputError(`the points have ${count(dimensions)} features, and ${limit}: use --solver sgd`);
    },
    async start(pointAt) {
      const { values, labels } = await pointAt(0);
      const descent = { coefficients: new Float64Array(dimensions + 1), iterations: 0, converged: false };
      return { phase: usesMoments ? "moments" : "descend", origin: Float64Array.of(...values, ...labels), ...descent };
    },
    pass: (state) => ({ moments: summing, descend: descending, measure: measuring })[state.phase](state),
  };
}

function warningsAbout({ constant, collinear }: Solution, features: Features, points: number): string[] {
  const named = (indexes: number[]) => listed(indexes.map((index) => featureName(features, index)));
  const cause = points <= features.dimensions ? `Too few points (${points}) to tell apart` : "Collinear";
  const remedy = "Many weights fit equally well, and these are the smallest. Leave features out, or pass --ridge.";
  return [
    ...(constant.length > 0 ? [`The same in every point, and so given no weight: ${named(constant)}.`] : []),
    ...(collinear.length > 0 ? [`${cause}: ${named(collinear)}. ${remedy}`] : []),
  ];
}

/** Stops where the descent ended far worse than it began. */
function checkDescent(descent: Descent, errors: ReturnType<typeof errorsOf>, options: CheckedRegressOptions): string[] {
  const { stepSize = SGD_DEFAULTS.stepSize, ridge, intercept } = options;
  const { mse, mseOfZero, variance, squaredLength } = errors;
  const after = `after ${counted(descent.iterations, "iteration")}`;
  if (!(mse <= 2 * mseOfZero)) {
    // The loss curves by no more than the trace of its Hessian, so one over that is a safe step.
    const safe = Number((1 / (squaredLength + ridge + Number(intercept))).toPrecision(1));
    const grown = Number.isFinite(mse)
      ? `grown from ${mseOfZero.toPrecision(3)} to ${mse.toPrecision(3)}`
      : "overflowed";
    throw new InputError(
      `--step-size ${stepSize} diverges: ${after} the MSE has ${grown}. Try --step-size ${safe}, standardise the features, or use --solver exact`,
    );
  }
  const remedy = "change --step-size, raise --iterations, or use --solver exact.";
  if (!descent.converged) return [`The weights were still moving ${after}: ${remedy}`];
  return intercept && mse > variance ? [`The fit is worse than the labels' mean: lower --tolerance, ${remedy}`] : [];
}
