import type { RunSummary } from "../runs/summary.js";
import type { Figures } from "./evaluation/figures.js";
import type { Sample } from "./model/precompute/samples.js";
import type { CheckedTrainOptions } from "./options.js";
import type { DataProfile } from "./prepare/profile.js";
import type { SplitName } from "./prepare/split.js";
import type { Candidate, Curve } from "./tuning/candidates.js";

export interface TrainResults extends Figures {
  data: DataProfile;
  split: { name: SplitName; train: number; validation: number; test: number };
  blocks: number;
  /** The least value that counted as relevant. */
  like: number;
  candidates: Candidate[];
  /** `ranking` is the candidate behind the lists, which is the rating model where there is no other. */
  best: { rating: Candidate | null; ranking: Candidate };
  /** What users are served: `popular` where no model beat popularity. */
  serves: "model" | "popular";
  /** Whether the published model was trained again on all ratings. */
  refitted: boolean;
  curves: Curve[];
  samples: Sample[];
}

export type TrainSummary = RunSummary & TrainResults & { options: CheckedTrainOptions };
export type StatsSummary = RunSummary & DataProfile;
