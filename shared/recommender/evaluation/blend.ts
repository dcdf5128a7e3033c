// Fits the blend's weights on validation, and decides whether the blend is what users are served.
import { range, sum } from "../../base/arrays.js";
import { shortFloat } from "../../base/format.js";
import { softmaxOf } from "../../kernel/softmax.js";
import { cachedJson, type RunFiles } from "../../runs/files.js";
import { putJson } from "../../store/objects.js";
import type { Horizon, SplitName } from "../prepare/split.js";
import { getKnowledge, likedNow } from "../ranker/knowledge.js";
import type { ListSource, Ranker } from "../ranker/order.js";
import { featuresOf, type Weights } from "../ranker/signals/index.js";
import { popular } from "../ranker/signals/popular.js";
import type { Signal } from "../ranker/signals/signal.js";
import { trending } from "../ranker/signals/trending.js";
import { fitWeights, lossOf } from "../ranker/softmax.js";
import { MIN_VALIDATION, validationScore, type ValidationScore, type Winners } from "../tuning/trial.js";
import { chooseSource, type ByUser } from "./choose-source.js";
import type { BlockExamples, UserExample } from "./examples.js";
import type { EvaluationFiles } from "./held-out-users.js";
import { compareNdcgs } from "./lists.js";
import { addUser, noRankingSums } from "./ranking.js";

export interface Blend {
  serves: ListSource;
  /** False where there was too little validation data, and the weights are the fixed ones. */
  learned: boolean;
  /** For precomputed lists, and for those that answer fresh events. */
  weights: Weights;
  freshWeights: Weights;
  /** NDCG on validation. The blend's is cross-validated: no user is scored by weights that they helped to fit. */
  validation: { users: number } & Partial<Record<ListSource, number | null>>;
  /** What is served, beside popularity. */
  served: ValidationScore;
  /** What each signal adds: the blend's validation NDCG, less that of a blend fitted without the signal. */
  signals: { signal: string; gain: number | null }[];
}

/** Such a fit starts from the whole blend's weights, and is only for the report. */
const STEPS_WITHOUT_A_SIGNAL = 4;

/** `user-time` asks what each user does straight after their history, so its lists take the weights for the next event. */
export function fitBlend({ lists, next, ndcgs, signals }: BlockExamples, split: SplitName, k: number): Blend {
  const features = featuresOf(signals);
  const fixed = signals.flatMap((signal) => Object.values(signal.features));
  const learned = lists.length >= MIN_VALIDATION.ranking;
  const fit = (examples: UserExample[], start = fixed, free?: number[], maxSteps?: number) =>
    learned ? fitWeights(examples, fixed, start, free, maxSteps) : fixed;
  const fresh = next.length > 0 ? fit(next) : undefined;
  const forLists = split === "user-time" ? next : lists;
  const weights = (forLists === next && fresh) || fit(lists);

  const byFold = [0, 1].map((fold) =>
    fit(
      forLists.filter((example) => example.fold !== fold),
      weights,
    ),
  );
  const scores = { ...ndcgs, blend: lists.map((example) => ndcgOf(example, byFold[example.fold], k)) };
  const impersonal = range(features.length).filter(
    (i) => features[i] in popular.features || features[i] in trending.features,
  );
  const byCounts = fit(
    thinned(forLists),
    fixed.map(() => 0),
    impersonal,
  );
  const losses = {
    blend: forLists.map((example) => lossOf(example, byFold[example.fold])),
    counts: forLists.map((example) => lossOf(example, byCounts)),
  };
  const serves = chooseSource(scores, learned ? losses : undefined);

  const meanNdcg = (tried: number[]) => meanOf(lists.map((example) => ndcgOf(example, tried, k))) ?? 0;
  const whole = meanNdcg(weights);
  const gainOf = (signal: Pick<Signal, "features">) => {
    const free = range(features.length).filter((i) => !(features[i] in signal.features));
    const start = weights.map((weight, i) => (free.includes(i) ? weight : 0));
    return whole - meanNdcg(fit(thinned(forLists), start, free, STEPS_WITHOUT_A_SIGNAL));
  };
  const named = (values: number[]) =>
    Object.fromEntries(features.map((feature, i) => [feature, shortFloat(Math.fround(values[i]))]));
  return {
    serves,
    learned,
    weights: named(weights),
    freshWeights: named(fresh ?? weights),
    validation: {
      users: lists.length,
      ...Object.fromEntries(Object.entries(scores).flatMap(([source, each]) => (each ? [[source, meanOf(each)]] : []))),
    },
    served: validationScore("ranking", 0, [compareNdcgs(scores[serves] ?? [], scores.popular)]),
    signals: signals.map((signal) => ({ signal: signal.name, gain: learned ? gainOf(signal) : null })),
  };
}

/** A fit that is only compared with the blend makes do with fewer examples. */
const thinned = (examples: UserExample[]) => examples.filter((_, i) => i % Math.ceil(examples.length / 1500) === 0);

const meanOf = (ndcgs: ByUser) => (ndcgs.length > 0 ? sum(ndcgs) / ndcgs.length : null);

function ndcgOf({ features, hits, relevant }: UserExample, weights: number[], k: number): number {
  if (hits.length === 0) return 0;
  const { logits } = softmaxOf(features, weights);
  const positionOf = (hit: number) => {
    let ahead = 0;
    for (let other = 0; other < logits.length && ahead < k; other++) {
      if (logits[other] > logits[hit] || (logits[other] === logits[hit] && other < hit)) ahead++;
    }
    return ahead;
  };
  return addUser(noRankingSums(), Uint32Array.from(hits, positionOf).sort(), relevant, k);
}

export const putBlend = ({ store, keys }: RunFiles, blend: Blend) => putJson(store, keys.blend, blend);

export const getBlend = (files: RunFiles) => cachedJson<Blend>(files, files.keys.blend);

export async function getRanker(files: EvaluationFiles, fits: Winners, horizon: Horizon): Promise<Ranker> {
  const [knowledge, { serves, weights }] = await Promise.all([getKnowledge(files, fits, horizon), getBlend(files)]);
  return { ...knowledge, serves, weights, likedNow: likedNow(knowledge) };
}
