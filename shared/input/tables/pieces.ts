// Shares tables out among tasks, and moves the cuts that fell inside a quoted field.
import { storedSize } from "../files/bytes.js";
import { isSeekable, type Piece, type PieceReport, type Table } from "./table.js";

export interface Sizing {
  pieceBytes: number;
  maxTasks: number;
}

const TO_THE_END = Number.MAX_SAFE_INTEGER;
/** What a row of compressed or Parquet input weighs against plain text. */
const BYTES_A_ROW = 24;

export function wholeTable(table: Table, index = 0): Piece {
  return { table: index, start: table.format === "text" ? table.dataStart : 0, end: TO_THE_END };
}

/** Each task's pieces, in file order: large files are cut, and small ones share a task. */
export function shareOut(sources: { table: Table }[], { pieceBytes, maxTasks }: Sizing): Piece[][] {
  const tables = sources.map(({ table }) => table);
  const total = tables.reduce((sum, table) => sum + weightOf(table), 0);
  for (let size = Math.max(1, pieceBytes, total / maxTasks); ; size *= 1.1) {
    const tasks: Piece[][] = [];
    let room = 0;
    for (const { piece, weight } of tables.flatMap((table, index) => cut(table, index, size))) {
      if (weight > room || tasks.length === 0) {
        tasks.push([]);
        room = size;
      }
      tasks[tasks.length - 1].push(piece);
      room -= weight;
    }
    if (tasks.length <= Math.max(1, maxTasks)) return tasks;
  }
}

function weightOf(table: Table): number {
  if (table.format === "text" && isSeekable(table)) return table.file.size - table.dataStart;
  return Math.max(storedSize(table.file), table.estimatedRows * BYTES_A_ROW);
}

function cut(table: Table, index: number, size: number): { piece: Piece; weight: number }[] {
  const whole = wholeTable(table, index);
  const weight = weightOf(table);
  const units = table.format === "parquet" ? table.groups.length : isSeekable(table) ? weight : 1;
  const count = Math.max(1, Math.min(units, Math.ceil(weight / size - 1e-9)));
  const boundary = (at: number) => (at === count ? whole.end : whole.start + Math.floor((units * at) / count));
  return Array.from({ length: count }, (_, at) => ({
    piece: { table: index, start: boundary(at), end: boundary(at + 1) },
    weight: weight / count,
  }));
}

/**
 * The plan by which every task must read again, if a piece did not begin where the one before it ended. The first
 * time, each cut moves to where the row before it ended, since a reader that begins inside a field soon falls into
 * step. Should that fail too, the rest of the file becomes one piece, which cannot fail. There stay as many tasks.
 */
export function realign<Plan extends { pieces: Piece[][]; realigned?: boolean }>(plan: Plan, read: PieceReport[]) {
  const tasks = structuredClone(plan.pieces);
  const pieces = tasks.flat();
  const follows = (at: number) =>
    at > 0 && pieces[at].table === pieces[at - 1].table && pieces[at].start !== TO_THE_END;
  const isAstray = (at: number) => follows(at) && !read[at - 1].stopped && read[at].first !== read[at - 1].next;
  const firstAstray = pieces.findIndex((_, at) => isAstray(at));
  if (firstAstray < 0 || read.slice(0, firstAstray).some(({ stopped }) => stopped)) return undefined;

  const mergedTables = new Set<number>();
  const starts = pieces.map(({ table, start }, at) => {
    if (plan.realigned && (isAstray(at) || (follows(at) && read[at - 1].stopped))) mergedTables.add(table);
    if (mergedTables.has(table)) return TO_THE_END;
    return follows(at) && !read[at - 1].stopped ? read[at - 1].next : start;
  });
  for (let at = 1; at < pieces.length; at++) {
    if (follows(at)) pieces[at - 1].end = pieces[at].start = Math.max(starts[at], pieces[at - 1].start);
  }
  return { ...plan, pieces: tasks, realigned: true };
}
