// What people call their columns. Each list runs from the surest name to the least sure.
import { plainName } from "./tables/columns.js";

const words = (text: string) => text.split(/\s+/);

const NAMES = {
  user: words(`user customer reviewer member visitor client buyer shopper listener viewer reader player subscriber
    account person profile cust uid usr`),
  /** Who stands in for the user in a log that has none. */
  visit: words("household session anonymous userpseudo distinct cookie device visit usersession"),
  item: words(`item movie product artist book song track article game film video anime business recipe joke sku isbn
    asin content album show app course restaurant place venue post listing offer stockcode prod iid mid pid`),
  rating: words(`rating ratings stars star score overall rate weight playcount plays listencount count preference value
    quantity qty clicks views purchases strength relevance vote grade eventvalue liked like feedback thumb thumbs clicked isclick`),
  time: words(`timestamp ts time datetime unixtime unixreviewtime epoch date ratedat eventtime createdat created
    updatedat when day eventdate daynumber dayno week weekno`),
  event: words(`eventtype event action actiontype eventname eventaction interactiontype behaviortype behaviourtype
    behavior behaviour activitytype activity`),
  title: words("title name primarytitle label description"),
  genres: words("genres genre categories category tags class department"),
};

export type ColumnRole = keyof typeof NAMES;

/** How a name may go on: `user_id`, `movieKey`. An id is a surer sign than the bare word, and that than a name. */
const ID_ENDINGS = [...words("id uuid key no nr num number code idx index ref"), "", "name"];

/** How many of a role's first names are sure enough to count as a part of a longer name. */
const SURE_NAMES = { user: 8, visit: 2, item: 8, event: 4, rating: 5, time: 8, title: 5, genres: 5 };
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
  return role === "user" || role === "visit" || role === "item"
    ? fitAsId(plainName(name), role)
    : fitAsValue(name, role);
}

/** The form of a name that only may be an id's, such as `members` or `goodreads_book_id`. */
export const LOOSE_FORM = ID_ENDINGS.length;

function fitAsId(plain: string, role: ColumnRole): NameFit | undefined {
  const fits = NAMES[role].flatMap((noun, rank) => {
    if (!plain.includes(noun)) return [];
    if (plain === `id${noun}`) return { form: 0, rank };
    const ending = plain.startsWith(noun) ? plain.slice(noun.length) : undefined;
    if (ending !== undefined && ID_ENDINGS.includes(ending)) return { form: ID_ENDINGS.indexOf(ending), rank };
    const isLoose = plain.endsWith(`${noun}id`) || ending === "s" || ending === "title" || ending === "description";
    return isLoose && rank < SURE_NAMES[role] ? { form: LOOSE_FORM, rank: 0 } : [];
  });
  return fits.sort(betterFirst)[0];
}

function wordsIn(name: string): string[] {
  const spaced = name.replace(/:(token|float)\w*$/, "").replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  return spaced.toLowerCase().split(/[^\p{L}\p{N}]+/u);
}

/** By the whole name, or else by its last word, as in `Book-Rating`, `order_date` and `movieTitle`. */
function fitAsValue(name: string, role: ColumnRole): NameFit | undefined {
  const names = NAMES[role];
  if (names.includes(plainName(name))) return { form: 0, rank: names.indexOf(plainName(name)) };
  const parts = wordsIn(name);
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

/** Not the names for event types, since `Action` is a genre too. */
export function isColumnName(field: string): boolean {
  const roles = ["user", "visit", "item", "rating", "time", "title", "genres"] as const;
  return plainName(field) === "id" || roles.some((role) => fitOf(field, role));
}

/** Whether the name is that of a date in a user's or an item's life, and so not of an event's. */
export function isOtherDate(name: string): boolean {
  return /birth|dob|release|publi|sign.?up|regist|join|launch|expir|since|premiere/i.test(name);
}

/** What a column's name says of its numbers: that they are opinions, amounts of use, or weights given to events. */
export type ValueKind = "opinion" | "amount" | "weight";

const VALUE_KINDS: [ValueKind, RegExp][] = [
  ["opinion", /^(ratings?|stars?|overall|grade|vote|liked?|thumbs?)$/],
  ["weight", /^(weights?|strength|confidence)$/],
  [
    "amount",
    /^(quantity|qty|units|amount|(play|listen|view|click)?(counts?|cnt)|plays|listens|clicks|clicked|click|views|purchases|orders|visits|frequency|times|duration|hours|minutes|playtime)$/,
  ],
];

export function valueKindOf(name = ""): ValueKind | undefined {
  const lastFirst = [plainName(name), ...wordsIn(name).reverse()];
  return lastFirst.flatMap((word) => VALUE_KINDS.find(([, names]) => names.test(word))?.[0] ?? []).at(0);
}
