// Which lists are served: the blend's, unless validation speaks for something simpler. A tie goes to the blend,
// and between trending and popular to trending, since a validation window is only one moment of the past.
import type { ListSource } from "../ranker/order.js";
import { validationScore } from "../tuning/trial.js";
import { compareNdcgs } from "./lists.js";

/** A figure for each validation user. */
export type ByUser = Float64Array | number[];

/** In standard errors: a lead that is no tie, one that earns personal lists, and one that is no luck. */
const LEAD = 1;
const LEAD_OVER_POPULAR = 1.5;
const CLEAR_LEAD = 2.5;
/** Fewer users than this cannot even show that the fixed weights do badly. */
const FEWEST_USERS = 10;

/** By how many standard errors the first figures are higher. */
function leadOf(own: ByUser = [], other: ByUser = []): number {
  const { score, baseline, noise } = validationScore("ranking", 0, [compareNdcgs(own, other)]);
  return score === null || baseline === null || score === baseline ? 0 : (score - baseline) / noise;
}

/**
 * `losses` are those of the blend and of a fit on popularity and trends alone, where weights were learned.
 * They tell with far fewer users than NDCG does whether knowing the user helps at all.
 */
export function chooseSource(
  ndcgs: Partial<Record<ListSource, ByUser>>,
  losses?: Record<"blend" | "counts", ByUser>,
): ListSource {
  const lead = (a: ListSource, b: ListSource) => leadOf(ndcgs[a], ndcgs[b]);
  const shared = ndcgs.trending && lead("popular", "trending") <= LEAD ? "trending" : "popular";
  if (!losses)
    return (ndcgs.blend?.length ?? 0) >= FEWEST_USERS && lead(shared, "blend") > CLEAR_LEAD ? shared : "blend";

  const personal = lead("als", "blend") > LEAD ? "als" : "blend";
  if (lead(personal, shared) > 0 && lead(personal, "popular") > LEAD_OVER_POPULAR) return personal;
  const knowsUsers = leadOf(losses.counts, losses.blend) > CLEAR_LEAD;
  return knowsUsers && lead(shared, personal) <= LEAD ? personal : shared;
}
