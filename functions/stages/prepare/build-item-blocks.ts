import { putItemBlock } from "../../../shared/recommender/prepare/blocks.js";
import { getItems } from "../../../shared/recommender/prepare/items.js";
import { getSplitPlan } from "../../../shared/recommender/prepare/plans.js";
import type { BlockTask } from "../../workflow/payloads.js";
import type { Run } from "../../workflow/stage.js";

export default async function buildItemBlocks(run: Run, { block }: BlockTask) {
  const [{ bounds }, { hashes }] = await Promise.all([getSplitPlan(run), getItems(run)]);
  await putItemBlock(run, bounds, block, hashes);
}
