// Events that training never saw: someone new with their ratings, or anyone's since the run. The items stay as they are.
import { listed, quoteForMessage, shortFloat } from "../../base/format.js";
import { defaultWeight, eventName } from "../../input/ratings/event-types.js";
import { isZeroRow, type Factors } from "../../kernel/factors.js";
import type { Role } from "../als/models/model.js";
import { findItem } from "../model/format/catalogue.js";
import type { Manifest, PublishedFit } from "../model/format/manifest.js";
import type { MergeRule } from "../prepare/merge.js";
import { addEvents, emptyProfile, type FreshEvent } from "../ranker/profile.js";
import type { CheckedEvent } from "./checks.js";
import { solveVector } from "./equations.js";
import { QueryError } from "./errors.js";
import { likedValue } from "./info.js";
import { NEW_USER, unknownUser, type Person } from "./person.js";
import type { Published } from "./published.js";

export interface Folded {
  person: Person;
  /** The events' items that the model does not know. */
  unknown: string[];
}

/** Someone new, from ratings that have no order. */
export function foldIn(model: Published, ratings: CheckedEvent[]): Promise<Folded> {
  return withEvents(model, unknownUser(NEW_USER), ratings, false);
}

/** A known or unknown user, after some more events, the oldest first. */
export function withRecent(model: Published, person: Person, recent: CheckedEvent[]): Promise<Folded> {
  return withEvents(model, person, recent, true);
}

async function withEvents(model: Published, before: Person, given: CheckedEvent[], isFresh: boolean): Promise<Folded> {
  const { lists, popular, blend } = model.manifest;
  const { events, unknown } = readEvents(model, given);
  if (events.length === 0) return { person: before, unknown };

  const history = await before.history();
  const stored = (await before.profile?.()) ?? { ...emptyProfile(history.columns.length), ...history };
  const profile = addEvents(stored, events, mergeRuleFor(model.manifest, given), isFresh);
  const vectors: Partial<Record<Role, Promise<Factors>>> = {};
  const vector = (fit: PublishedFit) => (vectors[fit.role] ??= solveVector(model, fit, profile));
  const ranking = blend && (await (await import("./ranked.js")).rankProfile(model, blend, profile, isFresh));
  const isPopular = ranking ? ranking.isPopular(0) : popular || isZeroRow(await vector(lists), 0);
  const person: Person = {
    user: before.user,
    source: isPopular ? "popular" : "fold-in",
    history: async () => profile,
    vector,
    ranking: ranking && (async () => ranking),
  };
  return { person, unknown };
}

/** Repeats merge as they do in training by default: the last stars stand, counts add up, and event types are weighed. */
function mergeRuleFor({ feedback, eventWeights }: Manifest, given: CheckedEvent[]): MergeRule {
  if (feedback === "stars") return "latest";
  return eventWeights || given.some(({ event }) => event !== undefined) ? "weights" : "sum";
}

function readEvents({ manifest, catalogue }: Published, given: CheckedEvent[]) {
  const { min, max } = manifest.lists.scale;
  const events: FreshEvent[] = [];
  const unknown = new Set<string>();
  for (const { item, rating, event } of given) {
    const value = rating ?? (event === undefined ? likedValue(manifest) : valueOfType(manifest, event));
    // Unless the model was trained on zeros, a zero says "not seen".
    if (value === 0 && (min > 0 || event !== undefined)) continue;
    if (manifest.feedback === "stars" && (Math.fround(value) > max || Math.fround(value) < Math.min(0, min))) {
      const scale = `${shortFloat(min)} to ${shortFloat(max)}`;
      throw new QueryError(
        `the rating ${value} of item ${quoteForMessage(item)} is off the model's scale: rate from ${scale}`,
      );
    }
    const row = findItem(catalogue, item);
    if (row === undefined || !catalogue.known[row]) unknown.add(item);
    else events.push({ item: row, value });
  }
  return { events, unknown: [...unknown] };
}

/** The weight that the type had in training, or else its usual one. Among stars, an event is the top or the bottom. */
function valueOfType(manifest: Manifest, event: string): number {
  const name = eventName(event);
  const trained = new Map(Object.entries(manifest.eventWeights ?? {}));
  const weight = trained.get(name) ?? defaultWeight(name);
  if (weight === undefined) {
    const types = trained.size > 0 ? listed([...trained.keys()], 12) : "such as view, cart, purchase and dislike";
    throw new QueryError(`the model knows no event type ${quoteForMessage(event)}: there are ${types}`);
  }
  if (manifest.feedback !== "stars") return weight;
  return weight < 0 ? manifest.lists.scale.min : likedValue(manifest);
}
