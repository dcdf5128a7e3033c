import type { OpenStore } from "../../store/store.js";
import { requireFields, type Cell } from "../tables/cells.js";
import { readTask } from "../tables/plan.js";
import type { PieceReport, RowTaker } from "../tables/table.js";
import { doubtfulIds, readId } from "../values/ids.js";
import { readNumber } from "../values/numbers.js";
import { readTime } from "../values/times.js";
import { BatchBuilder } from "./batch.js";
import { SMALL_NUMBERS, type Dictionary } from "./dictionary.js";
import type { InputPlan } from "./plan.js";
import { scannerFor } from "./scanner.js";
import type { RatingSource } from "./source.js";
import type { RatingBatch } from "./types.js";

/** A batch is handed on at the first pause after it has this many rows. */
const BATCH_ROWS = 2_000_000;

/** What one task found. It is JSON. */
export interface TaskReport {
  rows: number;
  pieces: PieceReport[];
  doubtfulIds: { id: string; doubt: string }[];
}

/** Streams a task's rows in file order. A task without rows gives no batch. */
export async function readRatings(
  open: OpenStore,
  plan: InputPlan,
  task: number,
  onBatch: (batch: RatingBatch) => Promise<void>,
): Promise<TaskReport> {
  const report: TaskReport = { rows: 0, pieces: [], doubtfulIds: [] };
  const builder = new BatchBuilder(Math.ceil(Math.min(BATCH_ROWS, plan.estimatedRows / plan.pieces.length) * 1.25));
  const handOn = async () => {
    const batch = builder.finish(plan.hasTimestamps);
    report.rows += batch.values.length;
    report.doubtfulIds.push(...doubtfulIds(batch.users.dictionary), ...doubtfulIds(batch.items.dictionary));
    await onBatch(batch);
  };
  const pause = async () => (builder.rows >= BATCH_ROWS ? handOn() : undefined);
  report.pieces = await readTask(open, plan, task, (source) => {
    return { ...takerFor(source, builder), scan: scannerFor(source, builder), pause };
  });
  if (builder.rows > 0) await handOn();
  return report;
}

/** The general path, which defines what a row means. */
export function takerFor({ table, columns, mark, time: rule }: RatingSource, batch: BatchBuilder): RowTaker {
  const used = Object.values(columns).filter((column): column is number => column !== undefined);
  const needed = Math.max(...used) + 1;
  const take = (cells: Cell[]) => {
    requireFields(cells, needed, table.width);
    const user = idOf(cells[columns.user], "user");
    const item = idOf(cells[columns.item], "item");
    const value = columns.rating === undefined ? 1 : readNumber(cells[columns.rating], mark, "rating");
    const time = columns.time === undefined ? 0 : readTime(cells[columns.time], rule);
    batch.add(codeIn(batch.users, user), codeIn(batch.items, item), value, time);
  };
  return { take, columns: used };
}

/** Small whole numbers, as Parquet and JSON give them, need not become text for every row. */
function idOf(cell: Cell, role: string): string | number {
  return typeof cell === "number" && cell >>> 0 === cell && cell < SMALL_NUMBERS ? cell : readId(cell, role);
}

function codeIn(dictionary: Dictionary, id: string | number): number {
  return typeof id === "number" ? dictionary.codeOfNumber(id) : dictionary.codeOf(id);
}
