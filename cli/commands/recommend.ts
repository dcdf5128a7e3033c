import type { Command } from "commander";
import { InputError } from "../../shared/base/errors.js";
import type { RecommendOptions } from "../../shared/recommender/query/types.js";
import { show, withCommonFlags } from "../common.js";
import { showOwnList } from "../own-list.js";
import { describeRecommendations } from "../print/lists.js";
import {
  commaList,
  filtersFrom,
  ratingsIn,
  recommenderFor,
  warnOfUnknown,
  withFilters,
  withLength,
  type FilterFlags,
} from "../query.js";

interface Flags extends FilterFlags, Pick<RecommendOptions, "keepSeen" | "explain"> {
  ratings?: string;
  recent?: string[];
}

export default function recommend(command: Command): void {
  command
    .description("list the best items for a user, or for someone new")
    .argument("[user]", "the user's id")
    .option("--ratings <file>", "in place of a user: a file with an item and a rating on each line")
    .option(
      "--recent <ids>",
      "items that the user has had since the run, the oldest first; the user may be unknown",
      commaList,
    );
  withFilters(withLength(command))
    .option("--keep-seen", "also list what the user has rated")
    .option("--explain", "say why each one is listed");
  withCommonFlags(command).action(run);
}

async function run(user: string | undefined, flags: Flags): Promise<void> {
  if (user === undefined ? !flags.recent && flags.ratings === undefined : flags.ratings !== undefined) {
    throw new InputError(
      "recommend needs either a user's id, or --ratings FILE for someone new, or --recent ITEMS for a visitor",
    );
  }
  const recommender = await recommenderFor(flags);
  const options = {
    ...(await filtersFrom(flags)),
    keepSeen: flags.keepSeen,
    explain: flags.explain,
    recent: flags.recent,
  };
  const isStars = !flags.explain || (await recommender.info()).feedback === "stars";
  if (flags.ratings !== undefined) {
    const ratings = await ratingsIn(flags.ratings);
    if (ratings.length === 0) {
      throw new InputError(`${flags.ratings} rates nothing (0 means not seen): rate a few items, or use halfstep rate`);
    }
    return showOwnList(flags, await recommender.recommendFor(ratings, options), flags.ratings, isStars);
  }
  const list = await (user === undefined
    ? recommender.recommendFor([], options)
    : recommender.recommend(user, options));
  warnOfUnknown(list);
  let heading = `Recommended for ${user === undefined ? "a visitor" : `user ${user}`}${list.source === "fold-in" ? ", after their recent events" : ""}`;
  if (list.source === "popular" && !flags.json) {
    const { ratings } = await recommender.history(list.user, { n: 1 });
    heading = `Popular items, since the model ${ratings > 0 ? "has nothing better for" : "does not know"} user ${list.user}`;
  }
  show(flags, list, () => describeRecommendations(list, heading, isStars));
}
