import { createInterface } from "node:readline";
import { InputError } from "../../shared/base/errors.js";
import { quoteForMessage } from "../../shared/base/format.js";
import type { ModelInfo, NamedItem } from "../../shared/recommender/query/types.js";
import { printable } from "../print/text.js";

const NOT_SEEN = 0;

interface Question {
  invitation: string;
  hint: string;
  /** Nothing for an answer that makes no sense. */
  read(answer: string): number | undefined;
}

function questionFor({ feedback, scale: { min, max, liked } }: ModelInfo): Question {
  if (feedback !== "stars") {
    return {
      invitation: "Do you like these? Answer y or n, or q to stop.",
      hint: "y or n",
      read: (answer) => (/^y(es)?$/i.test(answer) ? liked : /^(no?|0|)$/i.test(answer) ? NOT_SEEN : undefined),
    };
  }
  return {
    invitation: `Rate each from ${min} to ${max}. Press Enter if you have not seen it, or q to stop.`,
    hint: `a number from ${min} to ${max}, or nothing`,
    read(answer) {
      const rating = /^-?\d*[.,]?\d*$/.test(answer) ? Number(answer.replace(",", ".")) : NaN;
      return rating === NOT_SEEN || (rating >= min && rating <= max) ? rating : undefined;
    },
  };
}

/** Asks on standard error, and gives each answer as it comes. It ends early at q, Ctrl-C or the end of the input. */
export async function* interview(items: NamedItem[], info: ModelInfo) {
  if (items.length === 0) return console.error("There is nothing left to ask about.");
  const { invitation, hint, read } = questionFor(info);
  const typed = process.stdin.isTTY;
  const terminal = createInterface({ input: process.stdin, output: typed ? process.stderr : undefined });
  // The iterator keeps lines that arrive before they are asked for, as piped ones do.
  const lines = terminal[Symbol.asyncIterator]();
  let open = true;
  terminal.once("close", () => (open = false));
  console.error(`${invitation}\n`);
  try {
    for (let i = 0; i < items.length;) {
      const place = `${i + 1}/${items.length}`.padStart(2 * String(items.length).length + 3);
      const prompt = `${place}  ${printable(items[i].title ?? items[i].item)}: `;
      terminal.setPrompt(prompt);
      if (typed && open) terminal.prompt();
      const { done, value } = (await lines.next()) as IteratorResult<string, undefined>;
      if (done) return typed ? console.error() : undefined;
      const answer = value.trim();
      if (!typed) console.error(prompt + printable(answer));
      if (/^q(uit)?$/i.test(answer)) return;
      const rating = read(answer);
      if (rating !== undefined) yield { item: items[i++], rating };
      else if (typed) console.error(`${" ".repeat(place.length)}  Please answer with ${hint}.`);
      // Asking a pipe again would give every later answer to the wrong item.
      else throw new InputError(`line ${i + 1} of the input is ${quoteForMessage(answer)}: it must be ${hint}`);
    }
  } finally {
    terminal.close();
  }
}
