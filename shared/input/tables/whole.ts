import { InputError } from "../../base/errors.js";
import { counted } from "../../base/format.js";
import type { OpenStore } from "../../store/store.js";
import { MAX_HELD_ROWS } from "../limits.js";
import type { Cell } from "./cells.js";
import { wholeTable } from "./pieces.js";
import { readPiece } from "./read.js";
import { ALLOW_BAD_ROWS, placeRejects, refuseRejects, type PlacedReject } from "./rejects.js";
import type { Table } from "./table.js";

export interface WholeOptions {
  /** The columns in use, if not all. */
  columns?: number[];
  /** Absent where the user has no way to allow bad rows. */
  maxBadRows?: number;
  onRejects?: (rejects: PlacedReject[]) => void;
}

/** Every row of a small table, as `convert` makes it. */
export async function readWhole<T>(
  open: OpenStore,
  table: Table,
  convert: (cells: Cell[]) => T,
  options: WholeOptions = {},
) {
  const { columns, maxBadRows, onRejects } = options;
  const rows: T[] = [];
  const take = (cells: Cell[]) => {
    if (rows.push(convert(cells)) <= MAX_HELD_ROWS) return;
    throw new InputError(`${table.file.name} has more than ${counted(MAX_HELD_ROWS, "row")}, too many for its purpose`);
  };
  const piece = wholeTable(table);
  const report = await readPiece(open, table, piece, { take, columns }, maxBadRows ?? 0);
  const rejects = placeRejects([table], [piece], [report]);
  const remedy = maxBadRows === undefined ? "Correct the file and try again." : ALLOW_BAD_ROWS;
  refuseRejects(rejects, [report], maxBadRows ?? 0, remedy);
  if (rejects.length > 0) onRejects?.(rejects);
  return rows;
}
