// What a published model of `auto` has besides its factors: the signals' tables, and the rest of each user's profile.
import { arrayOf, bytesOf, getPack, putPack } from "../../../store/pack.js";
import type { Profile } from "../../ranker/profile.js";
import type { Knowledge } from "../../ranker/signals/signal.js";
import type { ModelFiles } from "./manifest.js";
import type { UserRecord } from "./records.js";

type Tables = Pick<Knowledge, "likes" | "trends" | "transitions">;

export function putRankerTables({ store, keys }: ModelFiles, { likes, trends, transitions }: Tables): Promise<void> {
  return putPack(store, keys.rankerTables, { likes, trends, transitions });
}

export const getRankerTables = ({ store, keys }: ModelFiles) => getPack<Tables>(store, keys.rankerTables);

/** For each rating of the block's history, in the same order: its position, its habit and its late count. */
const WORDS = 3;

/** The profiles are those of all the block's users, who have `ratings` between them. */
export function putProfiles({ store, keys }: ModelFiles, block: number, ratings: number, profiles: Iterable<Profile>) {
  const words = new Uint32Array(WORDS * ratings);
  const floats = new Float32Array(words.buffer);
  let at = 0;
  for (const { positions, habits, lately } of profiles) {
    for (let i = 0; i < positions.length; i++) {
      words[at++] = positions[i];
      floats[at++] = habits[i];
      floats[at++] = lately[i];
    }
  }
  return store.put(keys.profiles(block), bytesOf(words));
}

export async function getProfileRest(
  { store, keys }: ModelFiles,
  block: number,
  { start, end }: UserRecord["history"],
) {
  const { bytes } = await store.get(keys.profiles(block), {
    range: { start: 4 * WORDS * start, end: 4 * WORDS * end },
  });
  const floats = arrayOf(Float32Array, bytes);
  return {
    positions: arrayOf(Uint32Array, bytes).filter((_, at) => at % WORDS === 0),
    habits: floats.filter((_, at) => at % WORDS === 1),
    lately: floats.filter((_, at) => at % WORDS === 2),
  };
}
