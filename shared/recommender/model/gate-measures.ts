// The figures by which the gate compares a trained model with the live one.
import type { Measure } from "../../runs/summary.js";
import type { CheckedTrainOptions } from "../options.js";
import type { SplitPlan } from "../prepare/plans.js";
import { MIN_VALIDATION, type ValidationScore } from "../tuning/trial.js";

/** NDCG of the lists beside popularity's, and RMSE of the predicted ratings beside the mean's. */
export interface ValidationScores {
  lists?: ValidationScore;
  rating?: ValidationScore;
}

export function measuresOf(
  { lists, rating }: ValidationScores,
  { data, split }: SplitPlan,
  { k, like }: CheckedTrainOptions,
): Measure[] {
  const measures: Measure[] = [{ what: "the number of ratings", value: data.ratings, floor: 0.75 }];
  if (rating && rating.count >= MIN_VALIDATION.rating) {
    const what = "the mean's validation RMSE divided by the model's";
    measures.push({ what, floor: 0.87, basis: split.name, value: ratio(rating.baseline, rating.score) });
  }
  if (lists && lists.count >= MIN_VALIDATION.ranking) {
    const what = "the lists' validation NDCG divided by popularity's";
    measures.push({ what, floor: 0.6, basis: [split.name, k, like].join(), value: ratio(lists.score, lists.baseline) });
  }
  return measures;
}

const ratio = (a: number | null, b: number | null) => (a === b ? 1 : Math.min(1e6, (a ?? 0) / (b ?? 0)));
