// Whoever a list is for: a trained user, a stranger, or someone folded in. Only what a query needs of them is read.
import type { Factors } from "../../kernel/factors.js";
import { getHistory, type History } from "../model/format/histories.js";
import type { PublishedFit } from "../model/format/manifest.js";
import { getProfileRest } from "../model/format/ranker.js";
import { getUserRecord, type StoredList } from "../model/format/records.js";
import { getVectors } from "../model/format/vectors.js";
import type { Ranking } from "../ranker/order.js";
import type { Profile } from "../ranker/profile.js";
import type { Published } from "./published.js";
import type { Recommendations } from "./types.js";

export interface Person extends Pick<Recommendations, "user" | "source"> {
  list?: StoredList;
  history(): Promise<History>;
  /** Their one row of factors. Absent for someone who has no ratings that a model could learn from. */
  vector?(fit: PublishedFit): Promise<Factors>;
  /** For a model of `auto`. */
  profile?(): Promise<Profile>;
  ranking?(): Promise<Ranking>;
}

/** The `user` of a list for someone who has no id. */
export const NEW_USER = "new";

export function unknownUser(user: string): Person {
  return { user, source: "popular", history: async () => ({ columns: new Uint32Array(), values: new Float32Array() }) };
}

export async function findPerson(model: Published, user: string): Promise<Person> {
  const record = await getUserRecord(model, model.manifest, user);
  if (!record) return unknownUser(user);
  const { block, row, known, popular, list } = record;
  const { blend } = model.manifest;
  const history = once(() => getHistory(model, block, record.history));
  const vectors: Partial<Record<PublishedFit["role"], Promise<Factors>>> = {};
  const person: Person = {
    user,
    source: popular ? "popular" : "model",
    list,
    history,
    vector: known ? (fit) => (vectors[fit.role] ??= getVectors(model, fit, "users", block, row)) : undefined,
  };
  if (!blend) return person;

  const profile = once(async () => {
    const [ratings, rest] = await Promise.all([history(), getProfileRest(model, block, record.history)]);
    return { ...ratings, ...rest };
  });
  const ranking = once(async () => (await import("./ranked.js")).rankProfile(model, blend, await profile(), false));
  return { ...person, profile, ranking };
}

function once<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () => (loading ??= load());
}
