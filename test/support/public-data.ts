import { join } from "node:path";
import { halfstep } from "./command.js";
import { DATA, scratch } from "./files.js";

export const MOD10 = "--split mod10 --ratios 60,20,20";

/** Trains on a public data set, with the built command. */
export async function train(set, flags = "") {
  const store = scratch();
  const { json } = await halfstep([
    "train",
    join(DATA, set),
    ...flags.split(" ").filter(Boolean),
    "--store",
    store,
    "--json",
  ]);
  return { store, ...json };
}
