import type { Command } from "commander";
import { InputError } from "../../shared/base/errors.js";
import { count, counted, fixed, quoteForMessage } from "../../shared/base/format.js";
import type { Prediction } from "../../shared/recommender/query/types.js";
import { openStore } from "../../shared/store/open.js";
import { show, withCommonFlags, type CommonFlags } from "../common.js";
import { printable, table } from "../print/text.js";
import { recommenderFor, smallFiles, warn } from "../query.js";

export default function predict(command: Command): void {
  command
    .description("predict a user's rating of an item")
    .argument("[user]", "the user's id")
    .argument("[item]", "the item's id")
    .option("--pairs <file>", "a file with a user and an item on each line");
  withCommonFlags(command).action(run);
}

async function run(user: string | undefined, item: string | undefined, flags: CommonFlags & { pairs?: string }) {
  if (flags.pairs === undefined ? item === undefined : user !== undefined) {
    throw new InputError("predict needs either a user and an item, or --pairs FILE");
  }
  const recommender = await recommenderFor(flags);
  const predictions =
    flags.pairs === undefined
      ? [await recommender.predict(user ?? "", item ?? "")]
      : await recommender.predictMany(await (await smallFiles()).readPairs(openStore, flags.pairs));
  if (predictions[0]?.preference) {
    warn("this model ranks items and predicts no ratings, so the figures are preference scores, from about 0 to 1");
  }
  if (flags.pairs === undefined) return show(flags, predictions[0], describeOne);
  warnOfFallbacks(predictions);
  show(flags, predictions, describeMany);
}

/** Among thousands of rows, ids that a spreadsheet has turned into 1.0 would otherwise go unnoticed. */
function warnOfFallbacks(predictions: Prediction[]): void {
  const fallbacks = predictions.filter(({ source }) => source === "fallback");
  if (fallbacks.length === 0) return;
  const share = `${count(fallbacks.length)} of ${counted(predictions.length, "pair")}`;
  const example = `user ${quoteForMessage(fallbacks[0].user)} with item ${quoteForMessage(fallbacks[0].item)}`;
  warn(`${share} got a fallback, since the model was not trained on the user or the item, such as ${example}`);
}

function describeOne({ user, item, rating, source, preference }: Prediction): string[] {
  const figure = fixed(rating, 2);
  const claim = preference
    ? `has a preference of ${figure} for item ${item}`
    : `would give item ${item} a rating of ${figure}`;
  const doubt = source === "fallback" ? " (a fallback: the model was not trained on this user or this item)" : "";
  return [printable(`User ${user} ${claim}${doubt}`)];
}

function describeMany(predictions: Prediction[]): string[] {
  const rows = predictions.map(({ user, item, rating, source }) => [user, item, fixed(rating, 2), source]);
  return table([["User", "Item", predictions[0]?.preference ? "Preference" : "Predicted", "Source"], ...rows], "llr");
}
