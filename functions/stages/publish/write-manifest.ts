import type { Checkpoint } from "../../../shared/recommender/als/checkpoint.js";
import { getBlend } from "../../../shared/recommender/evaluation/blend.js";
import { getFigures } from "../../../shared/recommender/evaluation/figures.js";
import { putManifest, type PublishedFit } from "../../../shared/recommender/model/format/manifest.js";
import { measuresOf } from "../../../shared/recommender/model/gate-measures.js";
import { sampleUsers } from "../../../shared/recommender/model/precompute/samples.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getBlockPlan } from "../../../shared/recommender/prepare/input-plans.js";
import { getSplitPlan, getSplitTotals } from "../../../shared/recommender/prepare/plans.js";
import type { TrainResults } from "../../../shared/recommender/summary.js";
import { coldWarnings } from "../../../shared/recommender/tuning/baselines.js";
import { candidateAt, candidatesOf, curvesOf, scoreAt } from "../../../shared/recommender/tuning/candidates.js";
import { tuningOf } from "../../../shared/recommender/tuning/reuse.js";
import { getSearch, listsFrom, roleOf } from "../../../shared/recommender/tuning/trial.js";
import { handToPublish } from "../../workflow/hand-to-publish.js";
import type { FinishedTask, SavedSearch } from "../../workflow/payloads.js";
import type { Next, StepRun } from "../../workflow/stage.js";

/** Completes the model with its manifest, and gathers what the run found. */
export default async function writeManifest(
  run: StepRun<CheckedTrainOptions>,
  { searchStep }: SavedSearch,
  finished: FinishedTask<"WriteManifest">[],
): Promise<Next<"Publish">> {
  const [{ plan, eventWeights }, splitPlan, totals, search] = await Promise.all([
    getBlockPlan(run),
    getSplitPlan(run),
    getSplitTotals(run),
    getSearch(run, searchStep),
  ]);
  const { winners = {}, final = {} } = search;
  const blend = run.options.model === "auto" ? await getBlend(run) : undefined;
  const popular = blend?.serves === "popular" || blend?.serves === "trending";
  const published = ({ fit }: Checkpoint): PublishedFit => ({
    role: roleOf({ fit }),
    settings: fit.settings,
    scale: totals.scales[fit.on],
  });
  const manifest = await putManifest(run, {
    runId: run.request.runId,
    feedback: splitPlan.data.feedback,
    like: totals.like,
    lists: published(listsFrom(final)),
    ratings: final.rating && published(final.rating),
    popular,
    blend: blend && {
      serves: blend.serves,
      weights: blend.weights,
      freshWeights: blend.freshWeights,
      thresholds: { like: totals.like, neutral: totals.neutral, hate: totals.hate },
      hasDislikes: totals.scales.train.min < 0,
    },
    repeats: run.options.repeats,
    eventWeights,
    top: run.options.top,
    bounds: splitPlan.bounds,
    lookups: {
      users: finished.flatMap(({ result }) => result.users ?? []),
      items: finished.flatMap(({ result }) => result.items ?? []),
    },
  });

  const { listValidation, ...figures } = await getFigures(run, winners.rating !== undefined, blend?.serves);
  const results: TrainResults = {
    data: splitPlan.data,
    split: { name: splitPlan.split.name, ...totals.counts },
    blocks: splitPlan.blocks,
    like: totals.like,
    candidates: candidatesOf(search),
    best: {
      rating: winners.rating ? candidateAt(search, winners.rating) : null,
      ranking: candidateAt(search, listsFrom(winners)),
    },
    ...figures,
    blend,
    tuning: tuningOf(search, run.request.runId, splitPlan.data.ratings),
    serves: popular ? "popular" : "model",
    refitted: listsFrom(final).fit.on === "all",
    curves: curvesOf(search),
    samples: await sampleUsers(run, manifest),
  };
  const scores = {
    lists: blend?.served ?? listValidation ?? scoreAt(search, listsFrom(winners)),
    rating: winners.rating && scoreAt(search, winners.rating),
  };
  const next = await handToPublish(run, {
    source: plan,
    measures: measuresOf(scores, splitPlan, run.options),
    results,
  });
  return { ...next, warnings: coldWarnings(results.test.cold, totals.counts.test) };
}
