import { InputError } from "../../base/errors.js";
import { counted } from "../../base/format.js";
import type { OpenStore } from "../../store/store.js";
import { MAX_HELD_ROWS } from "../limits.js";
import type { Cell } from "./cells.js";
import { wholeTable } from "./pieces.js";
import { readPiece } from "./read.js";
import { checkRejects, CORRECT_THE_FILE, warnOfRejects } from "./rejects.js";
import type { Table } from "./table.js";

export interface WholeOptions {
  /** The columns in use, if not all. */
  columns?: number[];
  /** Absent where the user has no way to allow bad rows. */
  maxBadRows?: number;
  /** Is told of the bad rows that were left out. */
  warnings?: string[];
}

/** Every row of a small table, as `convert` makes it. */
export async function readWhole<T>(
  open: OpenStore,
  table: Table,
  convert: (cells: Cell[]) => T,
  { columns, maxBadRows, warnings }: WholeOptions = {},
) {
  const rows: T[] = [];
  const take = (cells: Cell[]) => {
    if (rows.push(convert(cells)) <= MAX_HELD_ROWS) return;
    throw new InputError(`${table.file.name} has more than ${counted(MAX_HELD_ROWS, "row")}, too many for its purpose`);
  };
  const plan = { sources: [{ table }], pieces: [[wholeTable(table)]], maxBadRows: maxBadRows ?? 0 };
  const report = await readPiece(open, table, wholeTable(table), { take, columns }, plan.maxBadRows);
  const rejects = checkRejects(plan, [report], maxBadRows === undefined ? CORRECT_THE_FILE : undefined);
  warnings?.push(...warnOfRejects(rejects));
  return rows;
}
