// Queries on a model of `auto`, which rank as Precompute did. This loads the kernel, so it is imported on demand.
import { enableRelaxedSimd } from "../../kernel/instance.js";
import { popularityOf } from "../model/format/catalogue.js";
import type { PublishedBlend } from "../model/format/manifest.js";
import { getRankerTables } from "../model/format/ranker.js";
import { getTotals } from "../model/format/vectors.js";
import { Ranking } from "../ranker/order.js";
import type { Profile } from "../ranker/profile.js";
import type { Knowledge } from "../ranker/signals/signal.js";
import { itemVectors, type Published } from "./published.js";

// So that a query rounds as training did, whichever process answers it.
enableRelaxedSimd();

/** `isFresh` takes the weights for answering what a user has just done. */
export async function rankProfile(model: Published, blend: PublishedBlend, profile: Profile, isFresh: boolean) {
  const knowledge = await model.loadOnce("knowledge", () => loadKnowledge(model, blend));
  const rule = isFresh ? { serves: "blend" as const, weights: blend.freshWeights } : blend;
  return new Ranking({ ...knowledge, ...rule, likedNow: popularityOf(model.catalogue) }, [profile]);
}

async function loadKnowledge(model: Published, { thresholds, hasDislikes }: PublishedBlend): Promise<Knowledge> {
  const { lists, ratings, repeats = false } = model.manifest;
  const [tables, totals, factors, ratingFactors] = await Promise.all([
    getRankerTables(model),
    getTotals(model),
    itemVectors(model, lists),
    ratings && itemVectors(model, ratings),
  ]);
  return {
    ...tables,
    ...{ known: model.catalogue.known, thresholds, hasDislikes, repeats },
    ranking: { ...lists, items: { ...totals, factors } },
    // A rating model has no use for the totals.
    rating: ratings && ratingFactors && { ...ratings, items: { ...totals, factors: ratingFactors } },
  };
}
