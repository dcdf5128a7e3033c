import type { Command } from "commander";
import type { SimilarUsers } from "../../shared/recommender/query/types.js";
import { show, withCommonFlags } from "../common.js";
import { COSINE, section, USER } from "../print/lists.js";
import { recommenderFor, withLength, type ListFlags } from "../query.js";

export default function similarUsers(command: Command): void {
  command.description("list the users most like a user").argument("<user>", "the user's id");
  withCommonFlags(withLength(command)).action(async (user: string, flags: ListFlags) => {
    show(flags, await (await recommenderFor(flags)).similarUsers(user, { n: flags.n }), describe);
  });
}

function describe({ user, users }: SimilarUsers): string[] {
  const ifNone = "None: the model has learned nothing of this user, or of anyone else.";
  return section(`Similar to user ${user}`, users, [USER, COSINE], ifNone);
}
