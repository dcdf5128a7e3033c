import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, it } from "vitest";

const FILE = fileURLToPath(new URL("../../../functions/workflow/imagined.ts", import.meta.url));

/** The lines that fail the type check, were they a file beside the table of stages. */
function refusedLines(lines) {
  const text = ['import type { Next } from "./stage.js";', ...lines].join("\n");
  const options = { strict: true, module: ts.ModuleKind.NodeNext, types: [], noLib: false, skipLibCheck: true };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === FILE ? text : readFile(name));
  const program = ts.createProgram([FILE], options, host);
  const source = program.getSourceFile(FILE);
  const errors = program.getSemanticDiagnostics(source);
  return [...new Set(errors.map(({ start }) => lines[source.getLineAndCharacterOfPosition(start).line - 1]))];
}

it("fails the type check on a wrong stage name, task or input", () => {
  const right =
    'const a: Next = { next: "Convert", tasks: [{ planStep: 1, piece: 0 }], input: { planStep: 1 }, doing: "" };';
  const wrong = [
    'const b: Next = { next: "Convrt", doing: "" };',
    'const c: Next = { next: "Convert", tasks: [{ block: 0 }], input: { planStep: 1 }, doing: "" };',
    'const d: Next = { next: "ScheduleTraining", input: { planStep: 1 }, doing: "" };',
    'const e: Next<"Split"> = { next: "Publish", doing: "" };',
  ];
  expect(refusedLines([right, ...wrong])).toEqual(wrong);
});
