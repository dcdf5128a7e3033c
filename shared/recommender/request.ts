// Turns what a caller asks for into a request that can be stored: checked options, and absolute locations.
import { resolve } from "node:path";
import { InputError } from "../base/errors.js";
import { parseOptions } from "../base/option-types.js";
import type { RunRequest } from "../runs/state.js";
import { statsOptions, trainOptions, type CheckedTrainOptions } from "./options.js";

export type JobRequest<Options = RunRequest["options"]> = Pick<RunRequest<Options>, "job" | "input" | "options">;

/** One spelling for each place, since the gate compares runs by it. */
export function absolute(location: string): string {
  if (typeof location !== "string" || location === "")
    throw new InputError("the input must be a path or an s3:// address");
  return location.startsWith("s3://") ? location.replace(/\/+$/, "") : resolve(location);
}

export function trainRequest(input: string, given: object): JobRequest<CheckedTrainOptions> {
  const options = parseOptions(trainOptions, given);
  const [items, personal] = [options.items, options.personal].map((file) => file && absolute(file));
  return { job: "train", input: absolute(input), options: { ...options, items, personal } };
}

export function statsRequest(input: string, given: object): JobRequest<CheckedTrainOptions> {
  return { ...trainRequest(input, { ...parseOptions(statsOptions, given), split: "none" }), job: "stats" };
}
