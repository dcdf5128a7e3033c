// What validation says of the winners: whether to serve popularity instead, and what to warn of.
import { count as withCommas } from "../../base/format.js";
import { ROLES, type Role } from "../als/models/model.js";
import type { CheckedTrainOptions } from "../options.js";
import { scoreAt } from "./candidates.js";
import { MIN_VALIDATION, type Search } from "./trial.js";

/** How many times better than its baseline a role's winner is on validation, and on how many ratings or users. */
function lift(search: Search, role: Role): { times: number; count: number } | undefined {
  const winner = search.winners?.[role];
  const { score, baseline, count } = (winner && scoreAt(search, winner)) ?? { score: null, baseline: null, count: 0 };
  if (score === null || baseline === null) return undefined;
  const [better, worse] = role === "rating" ? [baseline, score] : [score, baseline];
  return { times: better === worse ? 1 : Math.min(1e6, better / worse), count };
}

const losesToBaseline = (search: Search, role: Role) => (lift(search, role)?.times ?? Infinity) < 1;

/** The best of many tries leads a little by luck alone, so its lead must be this many standard errors. */
const CLEAR_LEAD = 1.5;

/** Only `auto` does: a model that was asked for by name is served. With few users to go by, so is any that does not lose. */
export function servesPopular(search: Search, { model }: CheckedTrainOptions): boolean {
  const point = model === "auto" && search.winners?.ranking && scoreAt(search, search.winners.ranking);
  if (!point) return false;
  const lead = (point.score ?? 0) - (point.baseline ?? 0);
  return point.count < MIN_VALIDATION.ranking ? lead < 0 : lead <= CLEAR_LEAD * point.noise;
}

export function searchWarnings(search: Search, options: CheckedTrainOptions): string[] {
  const warnings: string[] = [];
  if (servesPopular(search, options)) {
    warnings.push(
      "No model's lists clearly beat the most popular items on validation, so those are what will be served",
    );
  } else if (losesToBaseline(search, "ranking")) {
    warnings.push("The lists do not beat the most popular items on validation: try --model auto");
  }
  if (losesToBaseline(search, "rating"))
    warnings.push("The predicted ratings do not beat the plain mean on validation");
  const unchecked = ROLES.some((role) => search.winners?.[role] && !lift(search, role));
  if (unchecked && options.split !== "none" && options.ratios[1] > 0) {
    warnings.push("No validation rating could be scored, so the first candidate was taken as it was");
  }
  return warnings;
}

/** From this share of cold test ratings on, the test figures speak for only a part of the data. */
const MUCH_COLD = 0.2;

export function coldWarnings(cold: number, test: number): string[] {
  if (cold <= MUCH_COLD * test) return [];
  const [warm, all] = [test - cold, test].map(withCommas);
  return [
    `Only ${warm} of the ${all} test ratings have a user and an item that were in training, and the test figures cover those alone`,
  ];
}
