// What is known of the users, kept as text for SQL.
import type { OpenStore } from "../../store/store.js";
import type { Cell } from "../tables/cells.js";
import type { Inspected, Table } from "../tables/table.js";
import { readWhole } from "../tables/whole.js";
import { readId } from "../values/ids.js";
import { idColumn } from "./inspect.js";

export interface UserSource {
  table: Table;
  /** Distinct, with the id column as `user`. */
  names: string[];
}

export interface UserTable {
  /** The first is `user`. */
  columns: string[];
  rows: string[][];
}

export function userColumns({ table, sample }: Inspected): UserSource {
  const given = table.names ?? movieLensNames(sample[0].map(String)) ?? new Array<string>(table.width).fill("");
  const id = idColumn(table.names, "user");
  // SQL engines ignore case, and refuse a table with two columns of one name.
  const taken = new Set(["user"]);
  const names = given.map((wanted, column) => {
    if (column === id) return "user";
    let name = wanted || `column${column + 1}`;
    while (taken.has(name.toLowerCase())) name += `_${column + 1}`;
    taken.add(name.toLowerCase());
    return name;
  });
  return { table, names };
}

/** `users.dat` and `u.user` have no header, and differ in the order of gender and age. */
function movieLensNames(row: string[]): string[] | undefined {
  const gender = row.findIndex((field) => field === "F" || field === "M");
  if (row.length !== 5 || (gender !== 1 && gender !== 2)) return undefined;
  return ["user", ...(gender === 1 ? ["gender", "age"] : ["age", "gender"]), "occupation", "zip"];
}

/** Several files add up, column by name. Where a user is listed twice, the later row counts. */
export async function readUserTable(
  open: OpenStore,
  plan: { userTables: UserSource[]; maxBadRows: number },
  warnings?: string[],
): Promise<UserTable | undefined> {
  if (plan.userTables.length === 0) return undefined;
  const columns = [...new Set(["user", ...plan.userTables.flatMap(({ names }) => names)])];
  const rows = new Map<string, string[]>();
  for (const { table, names } of plan.userTables) {
    const [id, ...others] = columns.map((name) => names.indexOf(name));
    const rowOf = (cells: Cell[]) => [readId(cells[id], "user"), ...others.map((at) => String(cells[at] ?? ""))];
    for (const row of await readWhole(open, table, rowOf, { maxBadRows: plan.maxBadRows, warnings }))
      rows.set(row[0], row);
  }
  return { columns, rows: [...rows.values()] };
}
