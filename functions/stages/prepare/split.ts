import { tally } from "../../../shared/base/arrays.js";
import { rowLengths } from "../../../shared/kernel/sparse.js";
import { putUserBlock } from "../../../shared/recommender/prepare/blocks.js";
import { histogramOf } from "../../../shared/recommender/prepare/histogram.js";
import { getItemIds, getItems } from "../../../shared/recommender/prepare/items.js";
import { getMerged } from "../../../shared/recommender/prepare/merged.js";
import { getSplitPlan, type SplitReport } from "../../../shared/recommender/prepare/plans.js";
import { scaleOf } from "../../../shared/recommender/prepare/scale.js";
import { selectRatings } from "../../../shared/recommender/prepare/select.js";
import { PARTS, splitRatings, TRAIN } from "../../../shared/recommender/prepare/split.js";
import { putRatingsTable } from "../../../shared/recommender/prepare/tables.js";
import { putPack } from "../../../shared/store/pack.js";
import type { BlockTask } from "../../workflow/payloads.js";
import type { Run } from "../../workflow/stage.js";

export default async function split(run: Run, { block }: BlockTask) {
  const [splitPlan, merged, { hashes: itemHashes }] = await Promise.all([
    getSplitPlan(run),
    getMerged(run, block),
    getItems(run),
  ]);
  const input = { ...merged, block, userHashes: merged.hashes, itemHashes, keptWhole: merged.personalRow };
  const parts = splitRatings(input, splitPlan.split);
  await putRatingsTable(run, block, merged, parts, await getItemIds(run));
  if (run.request.job === "stats") return;

  await putUserBlock(run, splitPlan.bounds, block, { ...merged, parts });
  await putPack(run.store, run.keys.blockIds(block), merged.ids);
  const train = selectRatings({ ...merged, parts }, TRAIN, TRAIN);
  await putPack(run.store, run.keys.shuffledReport(block), {
    counts: [...tally(parts, PARTS.length)],
    scales: { train: scaleOf(train.values), all: scaleOf(merged.values) },
    warmUsers: rowLengths(train).filter(Boolean).length,
    trainHistogram: histogramOf(train.values),
    itemCounts: { train: tally(train.columns, itemHashes.length), all: tally(merged.columns, itemHashes.length) },
  } satisfies SplitReport);
}
