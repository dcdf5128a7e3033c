import { MODELS } from "../als/models/index.js";
import type { CheckedTrainOptions } from "../options.js";
import { detectFeedback, type Feedback } from "../prepare/feedback.js";
import type { Histogram } from "../prepare/histogram.js";
import type { ReadPlan } from "../prepare/input-plans.js";
import type { DuplicateRule } from "../prepare/merge.js";

/** Decides what the values mean, and so how duplicates merge, and says why. */
export function chooseFeedback(
  histogram: Histogram,
  options: Pick<CheckedTrainOptions, "model" | "feedback" | "duplicates">,
) {
  const { feedback, because } = told(options) ?? detectFeedback(histogram);
  const duplicates: DuplicateRule = options.duplicates ?? (feedback === "stars" ? "latest" : "sum");
  const override = options.feedback ? "" : " (--feedback overrides this)";
  return { feedback, duplicates, note: `Reading the values as ${feedback}: ${because}${override}` };
}

function told({
  model,
  feedback,
}: Pick<CheckedTrainOptions, "model" | "feedback">): { feedback: Feedback; because: string } | undefined {
  if (feedback) return { feedback, because: "--feedback says so" };
  if (model === "auto" || MODELS[model].role !== "rating") return undefined;
  return { feedback: "stars", because: `--model ${model} predicts ratings` };
}

/** The personal ratings that can be trained on. An item that was only named gets the top of the scale, where there is one. */
export function usablePersonal(
  personal: ReadPlan["personal"],
  items: Set<string>,
  feedback: Feedback,
  histogram: Histogram,
) {
  const favourite = feedback === "stars" ? histogram[histogram.length - 1][0] : 1;
  const unknown = personal.filter(({ item }) => !items.has(item)).map(({ item }) => item);
  return {
    ratings: personal
      .filter(({ item }) => items.has(item))
      .map(({ item, value, bare }) => ({ item, value: bare ? favourite : value })),
    warnings:
      unknown.length > 0 ? [`Personal ratings left out, as nobody else rated the items: ${unknown.join(", ")}`] : [],
  };
}
