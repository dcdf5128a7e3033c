// Whoever a list is for: a trained user, a stranger, or someone folded in. Only what a query needs of them is read.
import type { Factors } from "../../kernel/factors.js";
import { getHistory, type History } from "../model/format/histories.js";
import type { PublishedFit } from "../model/format/manifest.js";
import { getUserRecord, type StoredList } from "../model/format/records.js";
import { getVectors } from "../model/format/vectors.js";
import type { Published } from "./published.js";
import type { Recommendations } from "./types.js";

export interface Person extends Pick<Recommendations, "user" | "source"> {
  list?: StoredList;
  history(): Promise<History>;
  /** Their one row of factors. Absent for someone who has no ratings that a model could learn from. */
  vector?(fit: PublishedFit): Promise<Factors>;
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
  let history: Promise<History> | undefined;
  const vectors: Partial<Record<PublishedFit["role"], Promise<Factors>>> = {};
  return {
    user,
    source: popular ? "popular" : "model",
    list,
    history: () => (history ??= getHistory(model, block, record.history)),
    vector: known ? (fit) => (vectors[fit.role] ??= getVectors(model, fit, "users", block, row)) : undefined,
  };
}
