// What a file's path says of what it holds.

/** A file with one of these names and perhaps a date, or a part in a folder so named. */
const named = (names: string) =>
  new RegExp(`(^|/)(${names})([-_ ][\\d_-]+)?(\\.[^/]*|(\\.\\w+)?/(part|data_)[^/]*)?$`, "i");

const CATALOGUE = named(
  "[^/]*\\.item|([^/]*[_-])?(movies|catalog|catalogue)|(item|product|movie)s?[-_]?meta(data)?|items|products|(bx-)?books|artists|tracks",
);
const USER_TABLE = named("[^/]*\\.user|users?[-_]?meta(data)?|(bx-)?users|customers");
/** What MovieLens and Last.fm ship beside the ratings. The `.base` and `.test` files repeat them. */
const KNOWN_OTHERS = named(
  "tags|links|genome-\\w+|u\\.(genre|info|occupation)|[ur][1-5ab]\\.(base|train|test)|user_friends|user_tagged[\\w-]+",
);
const RATINGS = /rating|interaction|\.inter$|(^|\/)(u\.data|user_artists\.dat)/i;
const ONE_OF_A_SERIES = /(part|data|chunk|batch|day)[-_=]?\d|\d{4}|(^|\/)\d+[./]/i;

export function kindByName(name: string): "catalogue" | "users" | "other" | undefined {
  if (KNOWN_OTHERS.test(name)) return "other";
  if (/(rating|rated|user_)[^/]*$/i.test(name)) return undefined;
  return CATALOGUE.test(name) ? "catalogue" : USER_TABLE.test(name) ? "users" : undefined;
}

/** Named for ratings, or a numbered part, or dated: a fault in such a file stops the run rather than lose its rows. */
export function isMeantAsRatings(name: string): boolean {
  const insideArchive = name.replace(/^.*\.zip\//i, "");
  return RATINGS.test(insideArchive) || ONE_OF_A_SERIES.test(insideArchive);
}
