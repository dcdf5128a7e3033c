// What the signals know, read from a run's working files.
import type { RunFiles } from "../../runs/files.js";
import { getItemSide } from "../als/checkpoint.js";
import type { Checkpoint } from "../als/fit.js";
import type { Role } from "../als/models/model.js";
import { getSplitTotals } from "../prepare/plans.js";
import { getPopularity, type Counts } from "../prepare/popularity.js";
import type { Horizon } from "../prepare/split.js";
import { getTrends, trendingScores } from "../prepare/trends.js";
import type { ItemModel } from "./fold-in.js";
import type { Knowledge } from "./signals/signal.js";
import { getTransitions } from "./transitions.js";

/** `horizon` is how far the trends look. Everything else has seen what the fits were trained on. */
export async function getKnowledge(
  files: RunFiles & { options: { repeats?: boolean } },
  fits: Partial<Record<Role, Checkpoint>>,
  horizon: Horizon,
): Promise<Knowledge> {
  if (!fits.ranking) throw new Error("the ranker needs a ranking model");
  const on = horizon === "all" ? "all" : "train";
  const { scales, like, neutral, hate, periods } = await getSplitTotals(files);
  const itemModel = async ({ fit, iteration }: Checkpoint): Promise<ItemModel> => ({
    settings: fit.settings,
    scale: scales[fit.on],
    items: await getItemSide(files, { fit, iteration }),
  });
  const [{ known }, { likes }, ranking, rating, trends, transitions] = await Promise.all([
    getPopularity(files, fits.ranking.fit.on),
    getPopularity(files, on),
    itemModel(fits.ranking),
    fits.rating && itemModel(fits.rating),
    getTrends(files, horizon),
    periods && getTransitions(files, on),
  ]);
  return {
    ...{ known, likes, ranking, rating, trends, transitions },
    thresholds: { like, neutral, hate },
    hasDislikes: scales.train.min < 0,
    repeats: files.options.repeats ?? false,
  };
}

export function likedNow({ trends, likes }: Pick<Knowledge, "trends" | "likes">): Counts {
  return trends ? trendingScores(trends) : likes;
}
