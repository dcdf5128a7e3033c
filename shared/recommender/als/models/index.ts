import { biased } from "./biased.js";
import { explicit } from "./explicit.js";
import { implicit } from "./implicit.js";
import type { Model, ModelName, Settings } from "./model.js";
import { ranking } from "./ranking.js";

export const MODELS: Record<ModelName, Model> = { explicit, biased, implicit, ranking };

/** How many numbers each user and item has. */
export function widthOf({ model, rank }: Settings): number {
  return rank + Number(MODELS[model].hasBias);
}
