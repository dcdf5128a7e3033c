import pMap from "p-map";
import { addTallies, range, sum } from "../../../shared/base/arrays.js";
import { InputError } from "../../../shared/base/errors.js";
import { counted } from "../../../shared/base/format.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { defaultLike } from "../../../shared/recommender/prepare/feedback.js";
import { getBlockPlan } from "../../../shared/recommender/prepare/input-plans.js";
import { putItemCounts } from "../../../shared/recommender/prepare/items.js";
import { getSplitPlan, type SplitReport, type SplitTotals } from "../../../shared/recommender/prepare/plans.js";
import { mergeScales } from "../../../shared/recommender/prepare/scale.js";
import { PARTS } from "../../../shared/recommender/prepare/split.js";
import { putJson, REQUESTS_AT_ONCE } from "../../../shared/store/objects.js";
import { getPack } from "../../../shared/store/pack.js";
import { handToPublish } from "../../workflow/hand-to-publish.js";
import type { Next, StepRun } from "../../workflow/stage.js";

export default async function totalSplit(
  run: StepRun<CheckedTrainOptions>,
): Promise<Next<"ChooseCandidates" | "Publish">> {
  const { store, keys } = run;
  const { blocks, data, split } = await getSplitPlan(run);
  if (run.request.job === "stats")
    return handToPublish(run, { source: (await getBlockPlan(run)).plan, measures: [], results: data });

  const read = (block: number) => getPack<SplitReport>(store, keys.shuffledReport(block));
  const reports = await pMap(range(blocks), read, { concurrency: REQUESTS_AT_ONCE });
  const [train, validation, test] = range(PARTS.length).map((part) => sum(reports.map(({ counts }) => counts[part])));
  if (train === 0) {
    throw new InputError(
      `--split ${split.name} leaves nothing of ${counted(data.ratings, "rating")} for training: use --split none`,
    );
  }
  const countsOn = (on: "train" | "all") => addTallies(reports.map(({ itemCounts }) => itemCounts[on]));
  const scaleOn = (on: "train" | "all") => reports.map(({ scales }) => scales[on]).reduce(mergeScales);
  const itemCounts = { train: countsOn("train"), all: countsOn("all") };
  const like = run.options.like ?? defaultLike(data.feedback, scaleOn("train").max);
  const liked = reports.flatMap(({ trainHistogram }) => trainHistogram).filter(([value]) => value >= like);

  await putItemCounts(run, itemCounts);
  await putJson(store, keys.splitTotals, {
    counts: { train, validation, test },
    scales: { train: scaleOn("train"), all: scaleOn("all") },
    warm: { users: sum(reports.map(({ warmUsers }) => warmUsers)), items: itemCounts.train.filter(Boolean).length },
    like,
    likedShare: sum(liked.map(([, count]) => count)) / train,
  } satisfies SplitTotals);
  return { next: "ChooseCandidates", input: {}, doing: "Choosing what to train", discard: [keys.merged] };
}
