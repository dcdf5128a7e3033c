// What people call their columns. Each list runs from the surest name to the least sure.
import { plainName } from "./tables/columns.js";

const words = (text: string) => text.split(/\s+/);

const NAMES = {
  user: words(`user customer reviewer member visitor client buyer shopper listener viewer reader player subscriber
    account person profile cust uid usr`),
  item: words(`item movie product artist book song track article game film video anime business recipe joke sku isbn
    asin content album show app course restaurant place venue post listing offer stockcode prod iid mid pid`),
  rating: words(`rating ratings stars star score overall rate weight playcount plays listencount count preference value
    quantity qty clicks views purchases strength relevance vote grade eventvalue liked like`),
  time: words(`timestamp ts time datetime unixtime unixreviewtime epoch date ratedat eventtime createdat created
    updatedat when day`),
  title: words("title name primarytitle label description"),
  genres: words("genres genre categories category tags"),
};

export type ColumnRole = keyof typeof NAMES;

/** How a name may go on: `user_id`, `movieKey`. An id is a surer sign than the bare word, and that than a name. */
const ID_ENDINGS = [...words("id uuid key no nr num number code idx index ref"), "", "name"];

/** How many of a role's first names are sure enough to count as a part of a longer name. */
const SURE_NAMES = { user: 8, item: 8, rating: 5, time: 8, title: 5, genres: 5 };
const UNITS = /^(|ms|us|s|sec|utc|millis|seconds)$/;
/** `avg_rating` is no rating, and `release_date` no time of an event. */
const DISQUALIFIERS = /^(avg|average|mean|total|num|birth|release|signup)$/;

/** How well a name fits a role. A lower `form` is better, and within a form a lower `rank` among the role's names. */
export interface NameFit {
  /** For a user or an item, the ending's position in ID_ENDINGS. Otherwise 0 for the whole name, and 1 for a part. */
  form: number;
  rank: number;
}

const betterFirst = (a: NameFit, b: NameFit) => a.form - b.form || a.rank - b.rank;

export function fitOf(name: string, role: ColumnRole): NameFit | undefined {
  if (name.length > 64) return undefined;
  return role === "user" || role === "item" ? fitAsId(plainName(name), role) : fitAsValue(name, role);
}

function fitAsId(plain: string, role: ColumnRole): NameFit | undefined {
  const fits = NAMES[role].flatMap((noun, rank) => {
    if (plain === `id${noun}`) return { form: 0, rank };
    const form = ID_ENDINGS.findIndex((ending) => plain === noun + ending);
    if (form >= 0) return { form, rank };
    const isLoose = plain.endsWith(`${noun}id`) || plain === `${noun}s` || plain === `${noun}title`;
    return isLoose && rank < SURE_NAMES[role] ? { form: ID_ENDINGS.length, rank: 0 } : [];
  });
  return fits.sort(betterFirst)[0];
}

/** By the whole name, or else by its last word, as in `Book-Rating`, `order_date` and `movieTitle`. */
function fitAsValue(name: string, role: ColumnRole): NameFit | undefined {
  const names = NAMES[role];
  if (names.includes(plainName(name))) return { form: 0, rank: names.indexOf(plainName(name)) };
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").toLowerCase();
  const parts = spaced.split(/[^\p{L}\p{N}]+/u);
  const last = parts.findLast((part) => !UNITS.test(part)) ?? "";
  if (DISQUALIFIERS.test(parts[0])) return undefined;
  if (role === "time" && parts.length > 1 && /^(at|on)$/.test(last)) return { form: 1, rank: names.length };
  const rank = names.indexOf(last);
  return rank >= 0 && rank < SURE_NAMES[role] ? { form: 1, rank } : undefined;
}

/** The columns whose names fit a role, the best first. */
export function columnsFor(names: string[], role: ColumnRole): number[] {
  const fits = names.map((name, column) => ({ column, fit: fitOf(name, role) }));
  const fitting = fits.flatMap(({ column, fit }) => (fit ? { column, ...fit } : []));
  return fitting.sort(betterFirst).map(({ column }) => column);
}

export function isColumnName(field: string): boolean {
  return plainName(field) === "id" || (Object.keys(NAMES) as ColumnRole[]).some((role) => fitOf(field, role));
}
