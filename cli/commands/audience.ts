import type { Command } from "commander";
import type { Audience } from "../../shared/recommender/query/types.js";
import { show, withCommonFlags } from "../common.js";
import { nameOf, scoreColumns, section, USER } from "../print/lists.js";
import { recommenderFor, withLength, type ListFlags } from "../query.js";

export default function audience(command: Command): void {
  command.description("list the best users for an item").argument("<item>", "the item's id");
  withLength(command).option("--keep-seen", "also list users who have rated it");
  withCommonFlags(command).action(async (item: string, flags: ListFlags & { keepSeen?: boolean }) => {
    const recommender = await recommenderFor(flags);
    show(flags, await recommender.audience(item, { n: flags.n, keepSeen: flags.keepSeen }), describe);
  });
}

function describe({ users, ...item }: Audience): string[] {
  const ifNone = "None: everyone has rated it, or the model has learned nothing of it.";
  return section(`Best users for ${nameOf(item)}`, users, [USER, ...scoreColumns(users)], ifNone);
}
