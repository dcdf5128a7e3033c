import type { Command } from "commander";
import { count } from "../../shared/base/format.js";
import type { FoundItem } from "../../shared/recommender/query/types.js";
import { show, withCommonFlags } from "../common.js";
import { ITEM, section, TITLE, type Column } from "../print/lists.js";
import { recommenderFor, withLength, type ListFlags } from "../query.js";

const COLUMNS: Column<FoundItem>[] = [
  ITEM,
  TITLE,
  ["Ratings", "r", ({ ratings }) => count(ratings)],
  ["Genres", "l", ({ genres }) => genres.join(", ")],
];

export default function find(command: Command): void {
  command.description("find an item's id by its title").argument("<title...>", "the title, or some of its words");
  withCommonFlags(withLength(command)).action(async (words: string[], flags: ListFlags) => {
    const title = words.join(" ");
    const found = await (await recommenderFor(flags)).find(title, { n: flags.n });
    show(flags, found, () => section(`Items that match "${title}"`, found, COLUMNS, "None: try fewer words."));
  });
}
