// Which column names the items, in a catalogue or in the log itself.
import { columnsFor } from "../column-names.js";
import { groupsOf } from "../groups.js";
import type { Cell } from "../tables/cells.js";
import { mostly, plainName, valuesIn } from "../tables/columns.js";
import type { Inspected } from "../tables/table.js";
import { looksLikeTime } from "../values/times.js";

/** A column with fewer distinct values than this share of the items names groups of them. */
const LEAST_SPECIFIC = 0.25;
const NOT_WORDS = /^(\[.*\]|\{.*\}|https?:.*|\S+\.(jpe?g|png|gif|webp)|[\da-f-]{16,}|[^\p{L}]*)$/isu;

export function cleanTitle(cell: Cell | undefined): string {
  const title = String(cell ?? "")
    .replace(/\p{Cc}+/gu, " ")
    .trim();
  return /^(NA|N\/A|NULL|null|NaN|nan|\\N|\?)$/.test(title) ? "" : title;
}

/** How many distinct texts the column has. None where it holds numbers, dates, lists or addresses. */
function distinctTexts(inspected: Inspected, column: number): number {
  const cells = valuesIn(inspected, column);
  const isText = (cell: Cell) => typeof cell === "string" && !NOT_WORDS.test(cell) && !looksLikeTime(cell);
  return mostly(cells, isText) ? new Set(cells).size : 0;
}

/** Those whose names suggest a title, with descriptions last. */
function namedAsTitles(names: string[], among: number[]): number[][] {
  const isDescription = (column: number) => /desc(ription)?$/.test(plainName(names[column]));
  const titles = [...new Set([...columnsFor(names, "title"), ...columnsFor(names, "item")])];
  const tiers = [titles.filter((column) => !isDescription(column)), among.filter(isDescription)];
  return tiers.map((tier) => tier.filter((column) => among.includes(column) && !/id$/.test(plainName(names[column]))));
}

/** From the first tier that has one, the column that tells the most items apart. */
function mostSpecific(inspected: Inspected, tiers: number[][], items: number): number | undefined {
  const best = tiers.flatMap((tier) => {
    const scored = tier.map((column) => ({ column, distinct: distinctTexts(inspected, column) }));
    const specific = scored.filter(
      ({ distinct }) => distinct > LEAST_SPECIFIC * items && distinct >= Math.min(2, items),
    );
    return specific.sort((a, b) => b.distinct - a.distinct).slice(0, 1);
  });
  return best.at(0)?.column;
}

export function findTitleInCatalogue(inspected: Inspected, free: number[], item: number): number | undefined {
  const { names = [] } = inspected.table;
  const plain = columnsFor(names, "title").find((at) => free.includes(at) && /title|^name$/.test(plainName(names[at])));
  const others = free.filter((column) => !/id$|^(brand|colou?r|size|country|language)$/.test(plainName(names[column])));
  return (
    plain ?? mostSpecific(inspected, [...namedAsTitles(names, free), others], new Set(valuesIn(inspected, item)).size)
  );
}

/** Only a column that mostly says the same where an item recurs, unlike the title of a review or the name of a user. */
export function findTitleInLog(inspected: Inspected, free: number[], item: number | undefined): number | undefined {
  if (item === undefined) return undefined;
  const { names = [] } = inspected.table;
  const byItem = [...groupsOf(inspected.sample, (cells) => cells[item]).values()];
  const recurring = byItem.filter((rows) => rows.length > 1);
  const hasReviews = names.some((name) => /^(text|body|comment|review|reviewtext)$/.test(plainName(name)));
  const followsItem = (column: number) => {
    const steady = recurring.filter((rows) => new Set(rows.map((cells) => cells[column]).filter(Boolean)).size <= 1);
    return recurring.length > 0 ? steady.length >= recurring.length / 2 : !hasReviews;
  };
  const isOfOthers = (name: string) =>
    /^(user|customer|review|event|session|brand|category|store|shop|seller|page|first|last|country|city)/i.test(name);
  const tiers = namedAsTitles(names, free).map((tier) =>
    tier.filter((at) => !isOfOthers(names[at]) && followsItem(at)),
  );
  return mostSpecific(inspected, tiers, byItem.length);
}
