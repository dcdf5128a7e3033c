// The file that `rate` writes. It is only ever added to, one answer at a time, so that no answer is lost.
import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { csvLine, forSpreadsheet } from "../../shared/base/csv.js";
import { InputError } from "../../shared/base/errors.js";
import { readIds } from "../../shared/input/small-files.js";
import type { NamedItem } from "../../shared/recommender/query/types.js";
import { openStore } from "../../shared/store/open.js";
import { writingTo } from "../output.js";
import { printable } from "../print/text.js";

const HEADER = "item,rating,title";

const contentOf = (file: string) => (existsSync(file) ? readFileSync(file, "utf8") : "");

/** The items that have been asked about, seen or not. Refuses a file in another layout, which more lines would spoil. */
export async function earlierAnswers(file: string): Promise<string[]> {
  const content = (await writingTo(file, () => contentOf(file))).trim();
  if (content === "" || content === HEADER) return [];
  if (content.split(/\r?\n/)[0] === HEADER) return readIds(openStore, file);
  throw new InputError(`${file} exists, and does not begin with ${HEADER}: it is left as it is, so name another --out`);
}

export function addAnswer(file: string, { item, title = "" }: NamedItem, rating: number): Promise<void> {
  return writingTo(file, () => {
    const content = contentOf(file);
    const start = content.trim() === "" ? `${HEADER}\n` : content.endsWith("\n") ? "" : "\n";
    mkdirSync(dirname(file), { recursive: true });
    appendFileSync(file, start + csvLine([item, rating, printable(title)], forSpreadsheet));
  });
}
