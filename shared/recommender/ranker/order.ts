// A user's order of the whole catalogue. Precomputed lists, every query and the test all take it from here:
//
//   1. the candidates, by the blend of the signals; a score is the chance of being the user's pick among them;
//   2. all other items, by taste, or by what is liked now where the model has learned no taste;
//   3. what the user disliked or is expected to hate, with scores below zero.
import { concat, range, take } from "../../base/arrays.js";
import { orderOfHighest } from "../../base/best.js";
import { isZeroRow, pickRows } from "../../kernel/factors.js";
import { softmaxOf } from "../../kernel/softmax.js";
import { columnsOf, firstUnseen } from "../../kernel/sparse.js";
import { asQueries, scoreOffset } from "../als/scoring.js";
import { orderByCount, type Counts } from "../prepare/popularity.js";
import { candidateFinder, hateFilter, makeBatch, measureFeatures, type Candidates } from "./candidates.js";
import { highestScores, scoreItems, topItems, usersAtOnce, type ItemList } from "./dot-products.js";
import type { Profile } from "./profile.js";
import { signalsFor, weightsInOrder, type Weights } from "./signals/index.js";
import type { Batch, Knowledge } from "./signals/signal.js";

/** What makes the lists: the blend, or one signal alone where that did better on validation. */
export const LIST_SOURCES = ["blend", "als", "trending", "popular"] as const;
export type ListSource = (typeof LIST_SOURCES)[number];

export interface Ranker extends Knowledge {
  serves: ListSource;
  weights: Weights;
  /** The score of each item for someone of whom nothing is known. */
  likedNow: Counts;
}

export interface UserList extends ItemList {
  /** Whether the list is just what is popular or trending. */
  popular: boolean;
}

/** A logit further below the highest would round to a chance of zero. */
const LEAST_CHANCE = 1e-30;

/** Keeps the order of any numbers, between 0 and 1. */
const squash = (score: number) => 0.5 + (0.5 * score) / (1 + Math.abs(score));

/** A batch of users, ready to be ranked. */
export class Ranking {
  readonly batch: Batch;
  private readonly weights: number[];
  private readonly unhated: ReturnType<typeof hateFilter>;
  private findCandidates?: (user: number) => Candidates;

  constructor(
    readonly ranker: Ranker,
    profiles: Profile[],
  ) {
    this.batch = makeBatch(ranker, profiles);
    this.weights = weightsInOrder(signalsFor(ranker), ranker.weights);
    this.unhated = hateFilter(ranker, this.batch);
  }

  /** The weights were learned on users who like something, and where there are timestamps, in a known order. */
  isBlended(user: number): boolean {
    const { serves, thresholds, trends } = this.ranker;
    if (serves !== "blend") return false;
    const { values, positions } = this.batch.profiles[user];
    const neutral = Math.fround(thresholds.neutral);
    return trends ? values.some((value, i) => value >= neutral && positions[i] > 0) : !this.countsFor(user);
  }

  isPopular(user: number): boolean {
    return !this.isBlended(user) && this.countsFor(user) !== undefined;
  }

  /** What orders the items in place of the user's taste, if anything does. */
  countsFor(user: number): Counts | undefined {
    const { serves, likes, likedNow } = this.ranker;
    if (serves === "popular") return likes;
    return serves === "trending" || isZeroRow(this.batch.taste, user) ? likedNow : undefined;
  }

  candidatesOf(user: number): Candidates {
    return (this.findCandidates ??= candidateFinder(this.ranker, this.batch))(user);
  }

  /** Each user's first `n` items, less those that their list leaves out. */
  lists(n: number): UserList[] {
    const { known, ranking } = this.ranker;
    const { profiles, taste, excluded } = this.batch;
    let byTaste: ItemList[] | undefined;
    // Twice as many as are needed, since some may be hated.
    const unblended = (user: number): ItemList => {
      const counts = this.countsFor(user);
      if (!counts) return (byTaste ??= topItems(taste, ranking.items.factors, 2 * n, excluded, known))[user];
      const items = Uint32Array.from(firstUnseen(orderByCount(counts, known), columnsOf(excluded, user), 2 * n));
      return { items, scores: Float32Array.from(items, (item) => counts[item]) };
    };
    const lists = profiles.map((_, user) => {
      const { items, scores } = this.isBlended(user) ? this.blend(user) : this.withoutHated(user, unblended(user));
      const order = orderOfHighest(scores, n);
      return { items: take(items, order), scores: take(scores, order), popular: this.isPopular(user) };
    });

    const short = range(lists.length).filter((user) => lists[user].items.length < n);
    for (const { user, scores } of this.scoreCatalogue(short)) {
      Object.assign(lists[user], highestScores(scores, n, columnsOf(excluded, user), known));
    }
    return lists;
  }

  /** The score of every item for each of the given users. Those that their list leaves out count only `withSeen`. */
  *scoreCatalogue(users: number[], withSeen = false): Iterable<{ user: number; scores: Float32Array }> {
    const { ranking, rating, known } = this.ranker;
    const { taste, ratingRows } = this.batch;
    const step = usersAtOnce(known.length);
    for (let first = 0; first < users.length; first += step) {
      const some = users.slice(first, first + step);
      const tastes = scoreItems(pickRows(taste, some), ranking.items.factors);
      const ratings =
        rating && ratingRows && scoreItems(asQueries(rating, pickRows(ratingRows, some)), rating.items.factors);
      for (const [place, user] of some.entries()) {
        const own = (all: Float32Array) => all.subarray(place * known.length, (place + 1) * known.length);
        yield { user, scores: this.inTiers(user, withSeen, own(tastes), ratings && own(ratings)) };
      }
    }
  }

  /** Turns a user's scores by taste into those of the whole order, in place. */
  private inTiers(user: number, withSeen: boolean, scores: Float32Array, ratings?: Float32Array): Float32Array {
    const { rating, thresholds } = this.ranker;
    const { profiles, ratingRows } = this.batch;
    const counts = this.countsFor(user);
    if (counts) scores.set(counts);
    const profile = profiles[user];
    const neutral = Math.fround(thresholds.neutral);
    const disliked = profile.columns.filter((_, i) => profile.values[i] < neutral);
    const dislikedScores = take(scores, disliked);

    const blended = this.isBlended(user) ? this.blend(user, withSeen) : undefined;
    const floor = blended && blended.scores.reduce((least, score) => Math.min(least, score), 1);
    const hateBelow = rating && ratingRows ? thresholds.hate - scoreOffset(rating, ratingRows, user) : 0;
    for (let item = 0; item < scores.length; item++) {
      if (ratings && ratings[item] < hateBelow) scores[item] = squash(scores[item]) - 2;
      else if (floor !== undefined) scores[item] = floor * squash(scores[item]);
    }
    blended?.items.forEach((item, i) => (scores[item] = blended.scores[i]));
    disliked.forEach((item, i) => (scores[item] = squash(dislikedScores[i]) - 3));
    return scores;
  }

  /** The candidates' chances. With `withSeen`, the items that the user has had are put on the same scale. */
  private blend(user: number, withSeen = false): ItemList {
    const { items, features, evidence } = this.candidatesOf(user);
    const { chances: scores, logTotal } = softmaxOf(features, this.weights);
    if (!withSeen || this.ranker.repeats) return { items, scores };

    const excluded = columnsOf(this.batch.excluded, user);
    const seen = take(excluded, this.unhated(user, excluded));
    const { logits } = softmaxOf(measureFeatures(evidence, seen), this.weights);
    const origin = items.length > 0 ? logTotal : 0;
    const seenScores = logits.map((logit) => Math.min(1e30, Math.max(Math.exp(logit - origin), LEAST_CHANCE)));
    return { items: concat([items, seen]), scores: concat([scores, seenScores]) };
  }

  private withoutHated(user: number, { items, scores }: ItemList): ItemList {
    const kept = this.unhated(user, items);
    return { items: take(items, kept), scores: take(scores, kept) };
  }
}
