import { quoteForMessage } from "../../base/format.js";
import { MAX_ID_LENGTH } from "../limits.js";
import { BadRow, Nested, type Cell } from "../tables/cells.js";

const inAnyCase = (words: string) => words.split(",").flatMap((word) => [word, word.toLowerCase(), word.toUpperCase()]);

/** How programs write a value that is absent. `Na`, `Nan` and `Nil` are people's names. */
export const MISSING_VALUES = new Set([
  ...inAnyCase("NA,N/A,#N/A,<NA>,NaN,Null,(null),None,(none),nil,undefined,(not set)"),
  ...["", "\\N", "-", "?"],
]);

/** The user ids that stand for nobody: the usual ones, or those of `--guest-ids`. A blank is always among them. */
export function guestIds(option?: string): string[] {
  if (option === undefined) return [...MISSING_VALUES, ...inAnyCase("Guest,Anonymous,Unknown")];
  return option === "none" ? [""] : ["", ...option.split(",").map((id) => id.trim())];
}

/** The id as the file spells it, without padding. `role` is for the message. */
export function readId(cell: Cell | undefined, role: string): string {
  const id = String(cell ?? "").trim();
  if (id === "" || Number.isNaN(cell)) throw new BadRow(`the ${role} id is missing`);
  if (id.length > MAX_ID_LENGTH) throw new BadRow(`the ${role} id is longer than ${MAX_ID_LENGTH} characters`);
  if (typeof cell === "number" && Math.abs(cell) > Number.MAX_SAFE_INTEGER) {
    throw new BadRow(
      `the ${role} id ${id} has lost digits as a floating-point number: export it as an integer or text`,
    );
  }
  if (cell instanceof Nested) throw new BadRow(`the ${role} id is a list or an object`);
  if (!/["\n\0\ud800-\udfff]/.test(id)) return id;
  if (/[\n\0]|\p{Surrogate}/u.test(id)) {
    throw new BadRow(`the ${role} id ${quoteForMessage(id)} holds a line break or a broken character`);
  }
  if (/^"[^"]*$/.test(id)) throw new BadRow(`the ${role} id ${quoteForMessage(id)} opens a quote that is never closed`);
  // How exports keep a spreadsheet from turning 007 into 7.
  return /^="([^"]+)"$/.exec(id)?.[1] ?? id;
}

const DOUBTS: [RegExp, string][] = [
  [/^\d([.,]\d+)?E\+\d+$/i, "look rounded by a spreadsheet, which merges different ids: export the column as text"],
  [/^(NULL|\\N|NaN|#N\/A|undefined)$/, "look like missing values, and count as one id each: remove those rows if so"],
];

/** For each way in which ids can look damaged, the first that does. */
export function doubtfulIds(ids: string[]): { id: string; doubt: string }[] {
  return DOUBTS.flatMap(([pattern, doubt]) => {
    const id = ids.find((candidate) => pattern.test(candidate));
    return id === undefined ? [] : [{ id, doubt }];
  });
}
