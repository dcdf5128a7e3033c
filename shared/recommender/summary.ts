import type { RunSummary } from "../runs/summary.js";
import { describeCandidate } from "./als/describe.js";
import type { Blend } from "./evaluation/blend.js";
import type { Figures, ListFigures } from "./evaluation/figures.js";
import type { Sample } from "./model/precompute/samples.js";
import type { CheckedTrainOptions } from "./options.js";
import type { DataProfile } from "./prepare/profile.js";
import type { SplitName } from "./prepare/split.js";
import type { Candidate, Curve } from "./tuning/candidates.js";
import type { Tuning } from "./tuning/reuse.js";

export interface TrainResults extends Figures {
  data: DataProfile;
  split: { name: SplitName; train: number; validation: number; test: number };
  blocks: number;
  /** The least value that counted as relevant. */
  like: number;
  candidates: Candidate[];
  /** `ranking` is the candidate behind the lists, which is the rating model where there is no other. */
  best: { rating: Candidate | null; ranking: Candidate };
  /** For `auto`: its signals, and whether it searched for its settings or reused them. */
  blend?: Blend;
  tuning?: Tuning;
  /** What users are served: `popular` where no model beat the popular or the trending items. */
  serves: "model" | "popular";
  /** Whether the published model was trained again on all ratings. */
  refitted: boolean;
  curves: Curve[];
  samples: Sample[];
}

export type TrainSummary = RunSummary & TrainResults & { options: CheckedTrainOptions };
export type StatsSummary = RunSummary & DataProfile;

/** The lists whose figures stand side by side, by name. The first are those of `test`. */
export function listsCompared({
  split,
  train,
  test,
  baselines,
  blend: chosen,
}: TrainSummary): [name: string, Partial<ListFigures>][] {
  const { blend, als, trending, popular } = baselines;
  const both = chosen?.serves === "als" ? { "ALS alone": als, blend } : { blend, "ALS alone": als };
  const own = chosen ? both : { model: split.name === "none" ? train : test };
  return Object.entries({ ...own, trending, popular }).flatMap(([name, figures]) => (figures ? [[name, figures]] : []));
}

/** What is served, in words. */
export function describeLists({ best, blend, serves }: TrainSummary): string {
  const model = describeCandidate(best.ranking);
  if (serves === "popular")
    return `${blend?.serves === "trending" ? "what is trending" : "popularity"}, which ${model} did not beat`;
  return blend?.serves === "blend" ? `a blend of ${blend.signals.length} signals over ${model}` : model;
}
