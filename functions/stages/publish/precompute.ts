import { precomputeSimilar } from "../../../shared/recommender/model/precompute/similar.js";
import { precomputeUsers } from "../../../shared/recommender/model/precompute/users.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { getSearch } from "../../../shared/recommender/tuning/trial.js";
import type { Side } from "../../../shared/store/keys.js";
import type { PartsTask } from "../../workflow/payloads.js";
import type { Run } from "../../workflow/stage.js";

export default async function precompute(run: Run<CheckedTrainOptions>, { block, parts, searchStep }: PartsTask<Side>) {
  const { final = {} } = await getSearch(run, searchStep);
  return {
    users: parts.includes("users") ? await precomputeUsers(run, block, final) : undefined,
    items: parts.includes("items") ? await precomputeSimilar(run, block, final) : undefined,
  };
}
