// The few hundred items that the signals propose for a user, with their features. Weights are fitted on such candidates
// and hold only among them: over the whole catalogue, they would lift items that no signal speaks for.
import { predictor } from "../als/scoring.js";
import { joinHistories, solveUsers } from "./fold-in.js";
import type { Profile } from "./profile.js";
import { signalsFor } from "./signals/index.js";
import type { Batch, Evidence, Knowledge } from "./signals/signal.js";

export interface Candidates {
  /** Ascending. */
  items: Uint32Array;
  /** A row for each item. */
  features: Float32Array;
  evidence: Evidence[];
}

/** How many users are solved and scored together. */
export const BATCH_USERS = 2048;

export function makeBatch({ ranking, rating, known, repeats, thresholds }: Knowledge, profiles: Profile[]): Batch {
  const neutral = Math.fround(thresholds.neutral);
  const had = profiles.map((profile) => profile.seen ?? profile);
  return {
    profiles,
    excluded: joinHistories(had, (_, value) => !repeats || value < neutral),
    taste: solveUsers(ranking, profiles, known),
    ratingRows: rating && solveUsers(rating, profiles, known),
  };
}

/** Tells whether the rating model expects a user of the batch to hate an item. */
export function hateTest(
  { rating, thresholds }: Knowledge,
  { ratingRows }: Batch,
): (user: number, item: number) => boolean {
  if (!rating || !ratingRows) return () => false;
  const predict = predictor(rating, ratingRows, rating.items.factors);
  return (user, item) => predict(user, item) < thresholds.hate;
}

/** Gives the candidates of one user of the batch at a time. */
export function candidateFinder(knowledge: Knowledge, batch: Batch): (user: number) => Candidates {
  const examiners = signalsFor(knowledge).map((signal) => signal.examine(knowledge, batch));
  const hates = hateTest(knowledge, batch);
  const isProposed = new Uint8Array(knowledge.known.length);
  return (user) => {
    const evidence = examiners.map((examine) => examine(user));
    const proposed: number[] = [];
    for (const { proposals } of evidence) {
      for (let i = 0; i < proposals.length; i++) if (isProposed[proposals[i]]++ === 0) proposed.push(proposals[i]);
    }
    for (const item of proposed) isProposed[item] = 0;
    const items = new Uint32Array(proposed.filter((item) => !hates(user, item))).sort();
    return { items, features: measureFeatures(evidence, items), evidence };
  };
}

export function measureFeatures(evidence: Evidence[], items: Uint32Array): Float32Array {
  const columns = evidence.flatMap(({ measure }) => measure(items));
  const features = new Float32Array(items.length * columns.length);
  columns.forEach((column, feature) => {
    for (let row = 0; row < column.length; row++) features[row * columns.length + feature] = column[row];
  });
  return features;
}
