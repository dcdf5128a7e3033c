// What the commands that use a saved clustering or regression share.
import type { Command } from "commander";
import { csvLine, escapeFormula, type Cell } from "../shared/base/csv.js";
import { InputError } from "../shared/base/errors.js";
import { inChunks } from "../shared/base/strings.js";
import { readingOptions } from "../shared/input/points/options.js";
import type { ModelSettings } from "../shared/points/saved.js";
import { show, withCommonFlags, type CommonFlags } from "./common.js";
import { optionsFrom, withOptions } from "./flags.js";
import { writeOut } from "./output.js";

interface Flags extends CommonFlags {
  run?: string;
  point?: string;
  out?: string;
  exact?: boolean;
  config?: string;
}

export interface ModelCommand<Model, Answer> {
  open(settings: ModelSettings): Promise<Model>;
  one(model: Model, point: string): Answer;
  describe(answer: Answer): string[];
  many(model: Model, input: string | undefined, options: object): AsyncIterable<object>;
}

export function appliesModel<Model, Answer>(command: Command, job: ModelCommand<Model, Answer>): void {
  command
    .option("--point <vector>", "one point in place of a file, such as 1.5,0,3")
    .option("--run <id>", "use this run's model rather than the live one")
    .option("--out <file>", "write a file's answers here rather than to standard output")
    .option("--exact", "leave ids as they are, even where a spreadsheet would run them as formulas");
  withCommonFlags(withOptions(command, readingOptions)).action(async (input: string | undefined, flags: Flags) => {
    const { store, json, run, point, out, exact, ...rest } = flags;
    if (point !== undefined && (input ?? out) !== undefined) {
      throw new InputError("--point answers for one point: leave out the file and --out");
    }
    const model = await job.open({ store, runId: run });
    if (point !== undefined) return show({ json }, job.one(model, point), job.describe);
    const rows = job.many(model, input, optionsFrom(rest));
    await writeOut(inChunks(json ? asJsonArray(rows) : asCsv(rows, exact)), out);
  });
}

async function* asCsv(rows: AsyncIterable<object>, exact = false) {
  const protect = exact ? String : escapeFormula;
  let isFirst = true;
  for await (const row of rows) {
    if (isFirst) yield csvLine(Object.keys(row));
    yield csvLine(Object.values(row) as Cell[], protect);
    isFirst = false;
  }
}

async function* asJsonArray(rows: AsyncIterable<object>) {
  let separator = "";
  yield "[";
  for await (const row of rows) {
    yield `${separator}\n  ${JSON.stringify(row)}`;
    separator = ",";
  }
  yield "\n]\n";
}
