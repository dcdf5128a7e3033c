import type { LookupTable } from "../../../shared/recommender/model/format/lookup.js";
import { precomputeItems, precomputeUsers } from "../../../shared/recommender/model/precompute/block.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { servesPopular } from "../../../shared/recommender/tuning/baselines.js";
import { getSearch } from "../../../shared/recommender/tuning/trial.js";
import type { Side } from "../../../shared/store/keys.js";
import type { PartsTask } from "../../workflow/payloads.js";
import type { Run } from "../../workflow/stage.js";

export default async function precompute(
  run: Run<CheckedTrainOptions>,
  task: PartsTask<Side>,
): Promise<Partial<Record<Side, LookupTable>>> {
  const search = await getSearch(run, task.searchStep);
  const serving = { ...run.options, final: search.final ?? {}, popular: servesPopular(search, run.options) };
  return {
    users: task.parts.includes("users") ? await precomputeUsers(run, task.block, serving) : undefined,
    items: task.parts.includes("items") ? await precomputeItems(run, task.block, serving) : undefined,
  };
}
