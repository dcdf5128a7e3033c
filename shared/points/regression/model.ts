import { range } from "../../base/arrays.js";
import type { ReadOptions } from "../options.js";
import { answerFile, answerPoint, openSaved, type ModelSettings, type Placed, type Point } from "../saved.js";
import { predictAt } from "./residuals.js";
import type { RegressSummary } from "./summary.js";

export interface Regression {
  /** What the run found: `weights`, `intercept`, `mse` and more. */
  summary: RegressSummary;
  predict(point: Point): number;
  /** For each point of a file, a folder or an `s3://` address, in order. Labels in it are passed over. */
  predictFile(input: string, options?: ReadOptions): AsyncIterable<Placed & { prediction: number }>;
}

/** Opens the line that `regress` saved. */
export async function openRegression(settings: string | ModelSettings = {}): Promise<Regression> {
  const { summary } = await openSaved<RegressSummary>("regress", settings);
  const { dimensions } = summary.features;
  const coefficients = Float64Array.of(...summary.weights, summary.intercept);
  const answer = (values: Float64Array) =>
    range(values.length / dimensions).map((row) => ({ prediction: predictAt(coefficients, values, row * dimensions) }));
  return {
    summary,
    predict: (point) => answerPoint(summary, point, answer).prediction,
    predictFile: (input, options = {}) => answerFile(summary, input, options, answer),
  };
}
