// What the commands that use a saved clustering or regression share.
import type { Command } from "commander";
import { csvField } from "../shared/base/csv.js";
import { InputError } from "../shared/base/errors.js";
import { readingOptions } from "../shared/input/points/options.js";
import type { ModelSettings } from "../shared/points/saved.js";
import { show, withCommonFlags, type CommonFlags } from "./common.js";
import { optionsFrom, withOptions } from "./flags.js";
import { writeOut } from "./output.js";

interface Flags extends CommonFlags {
  run?: string;
  point?: string;
  out?: string;
  config?: string;
}

export interface ModelCommand<Model, Answer> {
  open(settings: ModelSettings): Promise<Model>;
  one(model: Model, point: string): Answer;
  describe(answer: Answer): string[];
  many(model: Model, input: string | undefined, options: object): AsyncIterable<object>;
}

const CHUNK_LENGTH = 2 ** 16;

export function appliesModel<Model, Answer>(command: Command, job: ModelCommand<Model, Answer>): void {
  command
    .option("--point <vector>", "one point in place of a file, such as 1.5,0,3")
    .option("--run <id>", "use this run's model rather than the live one")
    .option("--out <file>", "write a file's answers here rather than to standard output");
  withCommonFlags(withOptions(command, readingOptions)).action(async (input: string | undefined, flags: Flags) => {
    const { store, json, run, point, out, ...rest } = flags;
    if (point !== undefined && (input ?? out) !== undefined) {
      throw new InputError("--point answers for one point: leave out the file and --out");
    }
    const model = await job.open({ store, runId: run });
    if (point !== undefined) return show({ json }, job.one(model, point), job.describe);
    await writeOut(asText(job.many(model, input, optionsFrom(rest)), json), out);
  });
}

/** CSV, or one JSON array, a chunk at a time. */
async function* asText(rows: AsyncIterable<object>, json = false) {
  let text = "";
  let isFirst = true;
  for await (const row of rows) {
    if (json) text += `${isFirst ? "[" : ","}\n  ${JSON.stringify(row)}`;
    else
      text += `${isFirst ? `${Object.keys(row).join(",")}\n` : ""}${Object.values(row).map(String).map(csvField).join(",")}\n`;
    isFirst = false;
    if (text.length < CHUNK_LENGTH) continue;
    yield text;
    text = "";
  }
  yield json ? `${isFirst ? "[" : text}\n]\n` : text;
}
