import type { Recommendations } from "../shared/recommender/query/types.js";
import { show, type CommonFlags } from "./common.js";
import { describeRecommendations } from "./print/lists.js";
import { warnOfUnknown } from "./query.js";

/** Prints the list that came of a file of someone's own ratings. */
export function showOwnList(flags: CommonFlags, list: Recommendations, file: string, isStars = true): void {
  warnOfUnknown(list);
  const heading =
    list.source === "popular"
      ? `Popular items, since the model can make nothing better of the ratings in ${file}`
      : `Recommended from the ratings in ${file}`;
  show(flags, list, () => describeRecommendations(list, heading, isStars));
}
