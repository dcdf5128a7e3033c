// Bad rows: noted by the piece that meets them, and judged once all pieces are read.
import { InputError } from "../../base/errors.js";
import { counted } from "../../base/format.js";
import { BadRow } from "./cells.js";
import type { Piece, PieceReport, Reject, Table } from "./table.js";

const ROWS_NAMED = 5;
/** A piece reads on past this many bad rows too many, so that the message can usually say how many there are. */
const OVERSHOOT = 1000;
const TEXT_KEPT = 2000;

export const ALLOW_BAD_ROWS = "Correct the file, or pass --max-bad-rows N to go on without up to N such rows.";

export interface PlacedReject extends Reject {
  file: string;
  /** `line`, or `row` in a file that has no lines. */
  unit: string;
}

/** Errors other than `BadRow` are thrown on. */
export function noteBadRow(report: PieceReport, error: unknown, line: number, text: string, maxBadRows: number): void {
  if (!(error instanceof BadRow)) throw error;
  report.rejects.push({ line, reason: error.message, text: text.slice(0, TEXT_KEPT) });
  if (report.rejects.length > maxBadRows + OVERSHOOT) report.stopped = "bad rows";
}

/** The bad rows with their lines in the file, up to the first piece that was left unfinished. */
export function placeRejects(tables: Table[], pieces: Piece[], reports: PieceReport[]): PlacedReject[] {
  const placed: PlacedReject[] = [];
  const linesBefore = tables.map((table) => (table.format === "text" ? table.linesAbove : 0));
  for (const [at, { table }] of pieces.entries()) {
    const { file, format } = tables[table];
    const unit = format === "text" ? "line" : "row";
    for (const reject of reports[at].rejects) {
      placed.push({ ...reject, file: file.name, unit, line: linesBefore[table] + reject.line });
    }
    linesBefore[table] += reports[at].lines;
    if (reports[at].stopped) break;
  }
  return placed;
}

/** Stops at a broken limit, or at more bad rows than allowed, naming the first few. */
export function refuseRejects(rejects: PlacedReject[], reports: PieceReport[], allowed: number, remedy: string): void {
  const stopped = reports.find((report) => report.stopped)?.stopped;
  if (stopped === "limit") throw new InputError(describeReject(rejects[rejects.length - 1]));
  if (rejects.length <= allowed) return;
  const count = `${stopped ? "At least " : ""}${counted(rejects.length, "row")} cannot be read`;
  const summary = `${count}${allowed > 0 ? `, more than the ${allowed} allowed` : ""}. ${remedy}`;
  throw new InputError([...rejects.slice(0, ROWS_NAMED).map(describeReject), summary].join("\n"));
}

function describeReject({ file, unit, line, reason }: PlacedReject): string {
  return `${file} ${unit} ${line}: ${reason}`;
}

export function warnOfRejects(rejects: PlacedReject[]): string {
  return `Left out ${counted(rejects.length, "bad row")}, such as ${describeReject(rejects[0])}.`;
}

export function rejectsAsCsv(rejects: PlacedReject[]): string {
  const field = (value: string) => (/[",\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  const rows = rejects.map(({ file, line, reason, text }) => [file, String(line), reason, text].map(field).join(","));
  return ["file,line,reason,text", ...rows, ""].join("\n");
}
