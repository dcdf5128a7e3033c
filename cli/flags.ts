// Flags and their help, made from a schema of options. The schema, not the parser, checks values and holds defaults.
import { readFileSync } from "node:fs";
import { Option, type Command } from "commander";
import { z } from "zod";
import { InputError, messageOf } from "../shared/base/errors.js";
import { flagName } from "../shared/base/option-types.js";

export function withOptions(command: Command, schema: z.ZodObject): Command {
  for (const [name, field] of Object.entries<z.ZodType>(schema.shape)) {
    const { type, enum: choices } = z.toJSONSchema(field, { unrepresentable: "any" });
    const fallback = field.safeParse(undefined).data;
    const flag = flagName(name);
    const help = field.description ?? "";
    if (type === "boolean") {
      // Declaring both keeps an unmentioned toggle unset. Help shows the one that changes something.
      command.addOption(new Option(flag, help).hideHelp(fallback === true));
      command.addOption(new Option(flag.replace("--", "--no-"), `do not ${help}`).hideHelp(fallback !== true));
    } else {
      const value = choices ? "name" : type === "array" ? "list" : type === "string" ? "text" : "n";
      const parts = [
        choices && `${choices.join(" | ")}:`,
        help,
        fallback !== undefined && `(default: ${String(fallback)})`,
      ];
      command.option(`${flag} <${value}>`, parts.filter(Boolean).join(" "));
    }
  }
  return command.option("--config <file>", "a JSON file of these options; flags override it");
}

/** The flags laid over the config file's options. */
export function optionsFrom({ config, ...flags }: { config?: string }): object {
  if (config === undefined) return flags;
  try {
    const bytes = readFileSync(config);
    // Windows PowerShell writes UTF-16. The decoder drops a byte-order mark.
    const options: unknown = JSON.parse(new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8").decode(bytes));
    if (typeof options !== "object" || options === null || Array.isArray(options))
      throw new Error("it holds no object");
    return { ...options, ...flags };
  } catch (error) {
    throw new InputError(`${config} is not a JSON file of options: ${messageOf(error)}`);
  }
}
