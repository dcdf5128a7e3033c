import type { Command } from "commander";
import { counted, listed, quoteForMessage } from "../../shared/base/format.js";
import { eraseUser, type Erasure } from "../../shared/runs/erase.js";
import { isInS3 } from "../../shared/store/open.js";
import { openUpToDate } from "../cloud/target.js";
import { show, withCommonFlags, type CommonFlags } from "../common.js";
import { printable } from "../print/text.js";

export default function erase(command: Command): void {
  withCommonFlags(command)
    .description("remove every run that holds a user, once the live one does not, and all unfinished runs and uploads")
    .argument("<user>", "the user's id")
    .action(async (user: string, flags: CommonFlags) => {
      const store = await openUpToDate(flags);
      show(flags, await eraseUser(store, user), (erasure) => describe(erasure, store.location).map(printable));
    });
}

function describe({ user, removed, removedUnfinished, removedFiles, live }: Erasure, location: string): string[] {
  const name = `user ${quoteForMessage(user)}`;
  const removal = (what: string[], noun: string) =>
    what.length > 0 ? [`Removed ${counted(what.length, noun)}: ${listed(what)}.`] : [];
  const input = live.find(({ job }) => job === "train")?.input ?? "your input";
  return [
    ...(removed.length > 0 ? removal(removed, "finished run") : [`No finished run held ${name}.`]),
    ...removal(removedUnfinished, "unfinished run"),
    ...removal(removedFiles, "other file"),
    `No run or upload in ${location} now holds ${name}.`,
    `Your own files were neither searched nor changed. If the user is in ${input} or comes back to it, the next run will hold them again.`,
    ...(isInS3(location) ? ["A versioned bucket keeps what was removed until its old versions expire."] : []),
  ];
}
