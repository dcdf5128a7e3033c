// The plan by which tasks read a set of files, and the reading itself. Ratings and points differ only in their sources.
import { listed } from "../../base/format.js";
import type { OpenStore } from "../../store/store.js";
import type { InputVersion } from "../files/find.js";
import { groupsOf } from "../groups.js";
import { readPiece } from "./read.js";
import type { Piece, PieceReport, RowTaker, Table } from "./table.js";

/** All that the tasks need to know of the input, with every file pinned to one version. It is JSON. */
export interface ReadingPlan<Source extends { table: Table } = { table: Table }> extends InputVersion {
  sources: Source[];
  /** Each task's pieces. */
  pieces: Piece[][];
  /** Whether the cuts between the pieces have been moved once already. */
  realigned?: boolean;
  maxBadRows: number;
  /** Sentences for the user. */
  notes: string[];
  warnings: string[];
}

export const fileNames = (sources: { table: Table }[]) => sources.map(({ table }) => table.file.name);

/** One sentence for all files of the same layout: `Ratings: a.csv, b.csv (comma-separated).` */
export function describeSources<Source extends { table: Table }>(
  label: string,
  sources: Source[],
  describe: (source: Source) => string,
): string[] {
  const alike = groupsOf(sources, describe);
  return [...alike].map(([layout, group]) => `${label}: ${listed(fileNames(group), 3)} (${layout}).`);
}

/** Gives the rows of a task's pieces, in file order, to a taker for each. */
export async function readTask<Source extends { table: Table }>(
  open: OpenStore,
  plan: ReadingPlan<Source>,
  task: number,
  takerFor: (source: Source) => RowTaker,
): Promise<PieceReport[]> {
  const reports: PieceReport[] = [];
  for (const piece of plan.pieces[task]) {
    const source = plan.sources[piece.table];
    reports.push(await readPiece(open, source.table, piece, takerFor(source), plan.maxBadRows));
  }
  return reports;
}
