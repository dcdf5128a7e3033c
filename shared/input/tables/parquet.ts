// Parquet files as tables. Loaded only when one is met.
import type { OpenStore } from "../../store/store.js";
import type { InputFile } from "../files/input-file.js";
import { MIB } from "../limits.js";
import type { Cell } from "./cells.js";
import { openParquet } from "./parquet-file.js";
import { noteBadRow } from "./rejects.js";
import {
  emptyReport,
  type Inspected,
  type ParquetTable,
  type Piece,
  type PieceReport,
  type RowTaker,
} from "./table.js";

const SAMPLE_ROWS = 1000;
/** Spark's row groups can hold tens of millions of ratings, too many to decode at once. */
const ROWS_AT_ONCE = 2 ** 19;

export async function inspectParquet(open: OpenStore, file: InputFile, sampleAll = false): Promise<Inspected> {
  const { names, groups, bytesOf, read } = await openParquet(open, file);
  const estimatedRows = groups.reduce((sum, rows) => sum + rows, 0);
  const table: ParquetTable = { format: "parquet", file, names, width: names.length, estimatedRows, groups };
  const first = groups.findIndex((rows) => rows > 0);
  if (first < 0) return { table, sample: [], titles: [] };
  // A row group of reviews is slow to fetch, and holds no ids or numbers.
  const sampled = names.filter((name) => sampleAll || bytesOf(first, name) < MIB + 40 * groups[first]);
  const length = Math.min(groups[first], SAMPLE_ROWS);
  const cells = await read(first, sampled, 0, length);
  const columns = names.map((name): Cell[] | undefined => cells[sampled.indexOf(name)]);
  const sample = Array.from({ length }, (_, row) => columns.map((column) => column?.[row] ?? ""));
  return { table, sample, titles: [] };
}

export async function readParquetPiece(
  open: OpenStore,
  table: ParquetTable,
  piece: Piece,
  taker: RowTaker,
  maxBadRows: number,
): Promise<PieceReport> {
  const report = { ...emptyReport(piece.start), next: piece.end };
  const { names, groups, read } = await openParquet(open, table.file);
  const used = taker.columns ?? [...names.keys()];
  const usedNames = used.map((column) => names[column]);
  for (let group = piece.start; group < Math.min(piece.end, groups.length); group++) {
    for (let start = 0; start < groups[group]; start += ROWS_AT_ONCE) {
      const count = Math.min(ROWS_AT_ONCE, groups[group] - start);
      const columns = await read(group, usedNames, start, start + count);
      for (let row = 0; row < count; row++) {
        const cells = new Array<Cell>(table.width);
        for (let at = 0; at < used.length; at++) cells[used[at]] = columns[at][row];
        report.lines++;
        try {
          taker.take(cells);
        } catch (error) {
          noteBadRow(report, error, report.lines, columns.map((column) => column[row]).join(","), maxBadRows);
        }
        if (report.stopped || taker.done) return report;
      }
      await taker.pause?.();
    }
  }
  return report;
}
