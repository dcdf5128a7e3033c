// What people call their columns. Each list runs from the surest name to the least sure.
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

export type Role = keyof typeof NAMES;

/** How a name may go on: `user_id`, `movieKey`. An id is a surer sign than the bare word, and that than a name. */
const ID_ENDINGS = [...words("id uuid key no nr num number code idx index ref"), "", "name"];

/** Lower case, without punctuation, units or the type that RecBole adds (`user_id:token`). */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/:(token|float)\w*$|\([^()]*\)$|[^\p{L}\p{N}]/gu, "");
}

/** How well a name fits a role: lower is better, and Infinity is not at all. */
export function fitOf(name: string, role: Role): number {
  if (name.length > 64) return Infinity;
  const plain = plainName(name);
  const names = NAMES[role];
  if (role === "user" || role === "item") {
    const fits = names.map((noun, rank) => {
      const ending = plain.startsWith(noun) ? ID_ENDINGS.indexOf(plain.slice(noun.length)) : -1;
      if (ending >= 0) return ending * 100 + rank;
      if (plain === `id${noun}`) return rank;
      return rank < 8 && (plain.endsWith(`${noun}id`) || plain === `${noun}s` || plain === `${noun}title`)
        ? 2000
        : Infinity;
    });
    return Math.min(...fits);
  }
  if (names.includes(plain)) return names.indexOf(plain);
  // Otherwise by its last word, as in `Book-Rating`, `order_date` and `movieTitle`.
  const parts = name
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u);
  const last = parts.filter((part) => !/^(|ms|us|s|sec|utc|millis|seconds)$/.test(part)).at(-1) ?? "";
  if (/^(avg|average|mean|total|num|birth|release|signup)$/.test(parts[0])) return Infinity;
  if (role === "time" && parts.length > 1 && /^(at|on)$/.test(last)) return 200;
  const rank = names.indexOf(last);
  return rank >= 0 && rank < (role === "time" ? 8 : 5) ? 100 + rank : Infinity;
}

/** The columns whose names fit a role, the best first. */
export function columnsFor(names: string[], role: Role): number[] {
  return names
    .map((name, column) => ({ column, fit: fitOf(name, role) }))
    .filter(({ fit }) => fit < Infinity)
    .sort((a, b) => a.fit - b.fit)
    .map(({ column }) => column);
}

export function isColumnName(field: string): boolean {
  return plainName(field) === "id" || (Object.keys(NAMES) as Role[]).some((role) => fitOf(field, role) < Infinity);
}
