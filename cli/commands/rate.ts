import type { Command } from "commander";
import { counted } from "../../shared/base/format.js";
import { DEFAULT_LENGTH } from "../../shared/recommender/query/checks.js";
import type { NamedItem, Recommender } from "../../shared/recommender/query/types.js";
import { withCommonFlags } from "../common.js";
import { showOwnList } from "../own-list.js";
import { ratingsIn, recommenderFor, wholeNumber, type ListFlags } from "../query.js";
import { addAnswer, earlierAnswers } from "../rate/answers.js";
import { interview } from "../rate/interview.js";

/** How many of an item's nearest neighbours are passed over once it has been asked about. */
const TOO_ALIKE = 2;

export default function rate(command: Command): void {
  command
    .description("rate a few well-known items, and get your own recommendations")
    .option("--out <file>", "the file that your answers are added to", "my-ratings.csv")
    .option("-n <n>", `how many to ask about (default: ${DEFAULT_LENGTH})`, wholeNumber(1));
  withCommonFlags(command).action(run);
}

async function run(flags: ListFlags & { out: string }): Promise<void> {
  const { out, n = DEFAULT_LENGTH } = flags;
  const recommender = await recommenderFor(flags);
  const earlier = await earlierAnswers(out);
  if (earlier.length > 0) console.error(`Adding to the ${counted(earlier.length, "answer")} in ${out}.`);
  const items = await wellKnown(recommender, n, earlier);
  let answers = 0;
  for await (const { item, rating } of interview(items, await recommender.info())) {
    await addAnswer(out, item, rating);
    answers++;
  }
  if (answers > 0) console.error(`\nSaved ${counted(answers, "answer")} in ${out}. Run this again to rate more.`);
  const ratings = answers + earlier.length > 0 ? await ratingsIn(out) : [];
  console.error(ratings.length > 0 ? "" : "Nothing is rated yet.\n");
  showOwnList(flags, await recommender.recommendFor(ratings), out);
}

/** The most rated items, but not a film and its sequel: the second answer would tell little. */
async function wellKnown(recommender: Recommender, n: number, asked: string[]): Promise<NamedItem[]> {
  const { items } = await recommender.popular({ n: n * (1 + TOO_ALIKE), deny: asked, allTime: true });
  const chosen = new Set<NamedItem>();
  const alike = new Set<string>();
  for (const item of items) {
    if (chosen.size === n || alike.has(item.item)) continue;
    chosen.add(item);
    for (const near of (await recommender.similar(item.item, { n: TOO_ALIKE })).items) alike.add(near.item);
  }
  // A small catalogue may not have enough that differ.
  return [...new Set([...chosen, ...items])].slice(0, n);
}
