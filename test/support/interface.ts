// What users' programs can depend on, as a list of names.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import ts from "typescript";

/** Each command, with its arguments, its flags and the values that they may choose from. */
export async function commandsIn(root) {
  const names = [];
  for (const file of readdirSync(join(root, "cli/commands"))) {
    const command = new Command(file.replace(".ts", ""));
    (await import(join(root, "cli/commands", file))).default(command);
    const add = (name, choices = []) =>
      names.push(...[name, ...choices.map((choice) => `${name} ${choice}`)].map((rest) => `${command.name()} ${rest}`));
    names.push(command.name());
    command.registeredArguments.forEach(({ argChoices }, i) => add(`argument ${i + 1}`, argChoices));
    for (const { long, short, required, argChoices, description } of command.options) {
      const choices = argChoices ?? /^([\w-]+(?: \| [\w-]+)+):/.exec(description)?.[1].split(" | ");
      add(`${long ?? short}${required ? " VALUE" : ""}`, choices);
    }
  }
  return names;
}

/** Each entry point's values and types, with the public members of the types. */
export function exportsIn(root) {
  const entries = Object.entries(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).exports)
    .filter(([, { types }]) => types)
    .map(([path, { types }]) => ({
      name: join("halfstep", path),
      source: join(root, types.replace("dist/types/", "").replace(".d.ts", ".ts")),
    }));
  const program = programOf(entries.map(({ source }) => source));
  const checker = program.getTypeChecker();
  const isPublic = ({ valueDeclaration }) =>
    !valueDeclaration || !(ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.Private);

  function membersOf(symbol) {
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return [];
    return type.getProperties().filter(isPublic);
  }
  return entries.flatMap(({ name, source }) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(source))).flatMap((exported) => {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      return [
        `${name} ${symbol.flags & ts.SymbolFlags.Value ? "value" : "type"} ${exported.name}`,
        ...membersOf(symbol).map((member) => `${name} ${exported.name}.${member.name}`),
      ];
    }),
  );
}

/** Options get their types from zod. Other libraries' types would take long to read, and name nothing of ours. */
function programOf(sources) {
  const options = { module: ts.ModuleKind.NodeNext, lib: ["lib.es2022.d.ts"], types: [], strict: true };
  const host = ts.createCompilerHost(options);
  host.resolveModuleNameLiterals = (imports, from) =>
    imports.map(({ text }) => (/^(\.|zod$)/.test(text) ? ts.resolveModuleName(text, from, options, host) : {}));
  return ts.createProgram(sources, options, host);
}

/** The answer to an unknown path lists the known ones. */
export async function routesOf(respond) {
  const { body } = await respond({ method: "GET", path: "unknown", query: "" });
  return body.match(/\/[\w-]+/g);
}
