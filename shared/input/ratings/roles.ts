// What a column of the ratings may hold, and what `--columns` says of it.
import { fitOf } from "../column-names.js";
import { parseColumnOption, type ColumnOption } from "../column-option.js";
import type { InputOptions } from "../options.js";

const ROLES = ["user", "item", "rating", "time", "event", "title"] as const;
export type RatingRole = (typeof ROLES)[number];

export function columnsOption({ columns }: Partial<InputOptions>): ColumnOption<RatingRole> {
  return parseColumnOption("--columns", columns, ROLES, (name, role) => fitOf(name, role) !== undefined);
}

/** Whether `--columns` leaves a role to be detected. Once it names the user and the item, it leaves none. */
export function isDetected(role: RatingRole, options: Partial<InputOptions>): boolean {
  const { wanted } = columnsOption(options);
  if (wanted.has(role)) return false;
  return !(wanted.has("user") && wanted.has("item")) || (role === "event" && options.events !== undefined);
}
