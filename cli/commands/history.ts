import type { Command } from "commander";
import { counted } from "../../shared/base/format.js";
import type { RatedItem, UserHistory } from "../../shared/recommender/query/types.js";
import { show, withCommonFlags } from "../common.js";
import { ITEM, section, TITLE, type Column } from "../print/lists.js";
import { recommenderFor, withLength, type ListFlags } from "../query.js";

const RATING: Column<RatedItem> = ["Rating", "r", ({ rating }) => String(rating)];

export default function history(command: Command): void {
  command.description("list what a user has rated, the highest first").argument("<user>", "the user's id");
  withCommonFlags(withLength(command, "all")).action(async (user: string, flags: ListFlags) => {
    show(flags, await (await recommenderFor(flags)).history(user, { n: flags.n }), describe);
  });
}

function describe({ user, ratings, items }: UserHistory): string[] {
  const heading = `User ${user} has ${counted(ratings, "rating")}${items.length < ratings ? "; these are the highest" : ""}`;
  return section(heading, items, [ITEM, TITLE, RATING], "The model does not know this user.");
}
