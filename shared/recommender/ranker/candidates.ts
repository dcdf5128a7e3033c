// The few hundred items that the signals propose for a user, with their features. Weights are fitted on such candidates
// and hold only among them: over the whole catalogue, they would lift items that no signal speaks for.
import { shortLivedFloats, shortLivedWords, takeWords } from "../../base/short-lived.js";
import { listPredictor } from "./dot-products.js";
import { joinHistories, solveUsers } from "./fold-in.js";
import type { Profile } from "./profile.js";
import { signalsFor } from "./signals/index.js";
import { PROPOSALS, type Batch, type Evidence, type Knowledge } from "./signals/signal.js";

export interface Candidates {
  /** Ascending. */
  items: Uint32Array;
  /** One feature's value for each item, and then the next feature's. */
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

/** Gives the places in a list of the items that the rating model does not expect a user of the batch to hate. */
export function hateFilter({ rating, thresholds: { hate } }: Knowledge, { ratingRows }: Batch) {
  const predict = rating && ratingRows && listPredictor(rating, ratingRows, rating.items.factors);
  return (user: number, items: Uint32Array): Uint32Array => {
    const ratings = predict?.(user, items);
    const places = shortLivedWords(items.length);
    let count = 0;
    for (let i = 0; i < items.length; i++) if (!ratings || ratings[i] >= hate) places[count++] = i;
    return places.subarray(0, count);
  };
}

/** Gives the candidates of one user of the batch at a time. */
export function candidateFinder(knowledge: Knowledge, batch: Batch): (user: number) => Candidates {
  const examiners = signalsFor(knowledge).map((signal) => signal.examine(knowledge, batch));
  const unhated = hateFilter(knowledge, batch);
  const isProposed = new Uint8Array(knowledge.known.length);
  return (user) => {
    const evidence = examiners.map((examine) => examine(user));
    const proposed = distinctProposals(evidence, isProposed);
    const items = takeWords(proposed, unhated(user, proposed)).sort();
    return { items, features: measureFeatures(evidence, items), evidence };
  };
}

/** `isProposed` has a zero for each item, before and after. */
function distinctProposals(evidence: Evidence[], isProposed: Uint8Array): Uint32Array {
  const proposed = shortLivedWords(evidence.length * PROPOSALS);
  let count = 0;
  for (const { proposals } of evidence) {
    for (let i = 0; i < proposals.length; i++) if (isProposed[proposals[i]]++ === 0) proposed[count++] = proposals[i];
  }
  for (let i = 0; i < count; i++) isProposed[proposed[i]] = 0;
  return proposed.subarray(0, count);
}

export function measureFeatures(evidence: Evidence[], items: Uint32Array): Float32Array {
  const columns: Float32Array[] = [];
  for (const { measure } of evidence) columns.push(...measure(items));
  const features = shortLivedFloats(columns.length * items.length);
  columns.forEach((column, feature) => features.set(column, feature * items.length));
  return features;
}
