// `--columns` and `--item-columns`: the roles in file order, or `role=column` pairs.
import { InputError } from "../base/errors.js";
import { quoteForMessage } from "../base/format.js";
import { isColumnName } from "./column-names.js";
import { indexOfName, listColumns, plainName } from "./tables/columns.js";
import type { Table } from "./tables/table.js";
import type { IsName } from "./text/dialect.js";

export interface ColumnOption<Role extends string> {
  flag: string;
  /** Each role's column, by name or number, or `-` for none. */
  wanted: Map<Role, string>;
}

/** `isRole` lets a role go by its other names, such as `movie` for the item. */
export function parseColumnOption<Role extends string>(
  flag: string,
  option: string | undefined,
  roles: readonly Role[],
  isRole: (name: string, role: Role) => boolean,
): ColumnOption<Role> {
  const wanted = new Map<Role, string>();
  for (const [position, entry] of (option ?? "").split(",").entries()) {
    const [, name, column = String(position + 1)] = /^([^=]*)(?:=(.*))?$/s.exec(entry.trim()) ?? [];
    const role = roles.find((candidate) => isRole(name, candidate));
    if (role && wanted.has(role)) throw new InputError(`${flag} names the ${role} twice`);
    if (role) wanted.set(role, column.trim());
    else if (!/^(|-|_|skip)$/.test(entry.trim())) {
      throw new InputError(`${flag}: ${quoteForMessage(name)} is not ${roles.join(", ")}, or - for a column to skip`);
    }
  }
  return { flag, wanted };
}

/** Whether a field is a column's name: a usual one, or one that the option asks for. */
export function nameTest({ wanted }: ColumnOption<string>): IsName {
  const names = [...wanted.values()].filter((column) => !/^(\d+|-)$/.test(column)).map(plainName);
  return (field) => isColumnName(field) || names.includes(plainName(field));
}

/** The position of each role that the option names. One that it turns off is there too, as `undefined`. */
export function givenColumns<Role extends string>(table: Table, { flag, wanted }: ColumnOption<Role>) {
  const columns: Partial<Record<Role, number>> = {};
  for (const [role, written] of wanted) {
    columns[role] = undefined;
    if (written === "-") continue;
    const column = /^\d+$/.test(written) ? Number(written) - 1 : indexOfName(table.names ?? [], written);
    if (column < 0 || column >= table.width) {
      const lacking = `no column ${quoteForMessage(written)} for the ${role}`;
      throw new InputError(`${flag}: ${table.file.name} has ${lacking}. It has ${listColumns(table)}`);
    }
    if (Object.values(columns).includes(column)) throw new InputError(`${flag} uses column ${column + 1} twice`);
    columns[role] = column;
  }
  return columns;
}
