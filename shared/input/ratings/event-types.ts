// What the types in an event log mean. Queries use this too, so it imports nothing.

/** The spelling under which a type is counted and weighed. */
export function eventName(written: string): string {
  return written.normalize("NFKC").trim().toLowerCase();
}

/** Words that may stand anywhere in a name (`AddToCart`), and short ones that must stand alone (`add_fav`). */
const wordsOf = (anywhere: string, alone = "(?!)") => new RegExp(`${anywhere}|(^|[^a-z])(${alone})($|[^a-z])`);

/** The first that fits counts, so that `remove_from_cart` is no `cart`, and `dislike` no `like`. */
const DEFAULT_WEIGHTS: [RegExp, number][] = [
  [
    wordsOf(
      "dislike|thumbs?.?down|down.?vot|vote.?down|not.?(interest|like|recommend)|^(down|no|false|negative|bad)$|👎",
    ),
    -5,
  ],
  [wordsOf("refund", "return(s|ed)?|hated?|hide|hidden|block(ed)?|dismiss(ed)?"), -5],
  [wordsOf("remov|delet|cancel|un.?(like|fav|follow|subscri|save|star|bookmark)"), -3],
  [wordsOf("skip"), -1],
  [wordsOf("impression|^shown$"), 0],
  [wordsOf("purchas|transaction|conversion", "buys?|bought|order(s|ed)?|paid|sales?|book(ed|ing)"), 5],
  [wordsOf("check.?out"), 4],
  [
    wordsOf(
      "cart|basket|wish.?list|favou?rit|bookmark|subscri|download|thumbs?.?up|up.?vot|vote.?up|^(up|yes|true|positive|good)$|👍",
      "fav|like[ds]?|loved?|saved?|shared?|follow(ed)?|bag",
    ),
    3,
  ],
  [wordsOf("watch|listen|stream|comment", "review(s|ed)?|play(s|ed)?|read|rated?|ratings?"), 3],
  [wordsOf("view|click|visit|brows", "pv|open(ed)?|details?|tap(ped)?|seen"), 1],
];

/** Below 0 is a dislike, and 0 leaves the type out. Nothing for a word that is not known. */
export function defaultWeight(name: string): number | undefined {
  return DEFAULT_WEIGHTS.find(([words]) => words.test(name))?.[1];
}

/** Whether the value of such an event is an opinion, where that of another may be a price or a duration. */
export function isRatingEvent(name: string): boolean {
  return /(^|[^a-z])(rated?|ratings?|review(s|ed)?)($|[^a-z])/.test(name);
}

/** `view=1,cart=3`, by name. A weight that is missing or no number is NaN. */
export function parseEventWeights(option = ""): Map<string, number> {
  const entries = option.split(",").filter((entry) => entry.trim() !== "");
  return new Map(
    entries.map((entry) => {
      const [, name = entry, weight] = /^(.*)=(.*\S.*)$/s.exec(entry) ?? [];
      return [eventName(name), Number(weight)];
    }),
  );
}
