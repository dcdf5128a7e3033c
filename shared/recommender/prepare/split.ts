import { mix, uniform } from "../../base/hash.js";
import type { UserRatings } from "./merge.js";
import { laterThan, type TimeCut } from "./time-cut.js";

export const SPLITS = ["user-time", "time", "mod10", "random", "none"] as const;
export type SplitName = (typeof SPLITS)[number];

export const PARTS = ["train", "validation", "test"] as const;
export const TRAIN = 0;
export const VALIDATION = 1;
export const TEST = 2;

export interface SplitRule {
  name: SplitName;
  /** Percentages: train, validation, test. */
  ratios: number[];
  seed: number;
  /** For `time`: where validation begins, and where test does. */
  cuts: TimeCut[];
}

export interface SplitInput extends UserRatings {
  block: number;
  userHashes: Uint32Array;
  itemHashes: Uint32Array;
  /** A user whose ratings all go to training, or -1. */
  keptWhole: number;
}

export function needsTimestamps(name: SplitName): boolean {
  return name !== "random" && name !== "none";
}

/** Writes the part of each of one user's ratings, which lie from `start` up to `end`. */
type Splitter = (user: number, start: number, end: number) => void;

/** The part of each rating. */
export function splitRatings(input: SplitInput, rule: SplitRule): Uint8Array {
  const parts = new Uint8Array(input.columns.length);
  const splitUser = splitter(input, rule, parts);
  for (let user = 0; user < input.userHashes.length; user++) {
    if (user !== input.keptWhole) splitUser(user, input.offsets[user], input.offsets[user + 1]);
  }
  return parts;
}

function splitter(input: SplitInput, { name, ratios, seed, cuts }: SplitRule, parts: Uint8Array): Splitter {
  const { columns, userHashes, itemHashes, times = new Float64Array() } = input;
  const [train, validation, test] = ratios;
  const partAt = (percent: number) => (percent < train ? TRAIN : percent < train + validation ? VALIDATION : TEST);
  const chance = (user: number, i: number) => uniform(mix(mix(seed, userHashes[user]), itemHashes[columns[i]]));
  const each =
    (partOf: (i: number, user: number) => number): Splitter =>
    (user, start, end) => {
      for (let i = start; i < end; i++) parts[i] = partOf(i, user);
    };

  switch (name) {
    case "none":
      return () => undefined;
    case "random":
      return each((i, user) => partAt(100 * chance(user, i)));
    case "mod10":
      return each((i) => partAt(10 * Math.abs(Math.trunc(times[i] / 1e6) % 10)));
    case "time": {
      const [afterTrain, afterValidation] = cuts.map((cut) => laterThan(cut, input.block));
      return each((i) => Number(afterTrain(times[i])) + Number(afterValidation(times[i])));
    }
    case "user-time":
      return (user, start, end) => {
        // Rounding up or down by chance gives users with few ratings their share of the held-out ones, on average.
        const rounding = uniform(mix(userHashes[user], seed));
        const latest = (percent: number) =>
          Math.min(end - start - 1, Math.floor(((end - start) * percent) / 100 + rounding));
        const held = latest(validation + test);
        const tested = latest(test);
        if (held === 0) return;
        const order = Array.from({ length: end - start }, (_, i) => start + i);
        order.sort((a, b) => times[b] - times[a] || chance(user, a) - chance(user, b));
        for (let i = 0; i < held; i++) parts[order[i]] = i < tested ? TEST : VALIDATION;
      };
  }
}
