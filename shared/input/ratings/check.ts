import { InputError } from "../../base/errors.js";
import { counted } from "../../base/format.js";
import { listed, quoteForMessage } from "../describe.js";
import { realign } from "../tables/pieces.js";
import { ALLOW_BAD_ROWS, placeRejects, refuseRejects, rejectsAsCsv, warnOfRejects } from "../tables/rejects.js";
import type { InputPlan } from "./plan.js";
import type { TaskReport } from "./read.js";

export interface Settled {
  rows: number;
  rejected: number;
  /** The rejects file: CSV with the file, the line, the reason and the text of each bad row. */
  rejects: string;
  warnings: string[];
}

/**
 * Judges the reports of all tasks, given in task order. With `redo`, every task must read again by that plan, and what
 * they gave before is void. That happens at most twice, and the number of tasks stays the same.
 */
export function settleReports(plan: InputPlan, reports: TaskReport[]): { redo: InputPlan } | Settled {
  const byTask = reports.map((report) => report.pieces);
  const mended = realign(plan.pieces, byTask, !plan.realigned);
  if (mended) return { redo: { ...plan, pieces: mended, realigned: true } };

  const tables = plan.sources.map(({ table }) => table);
  const pieces = plan.pieces.flat();
  const read = byTask.flat();
  const rejects = placeRejects(tables, pieces, read);
  const rows = reports.reduce((sum, report) => sum + report.rows, 0);
  if (rows === 0) {
    refuseRejects(rejects, read, 0, "No row can: if the columns were mistaken, pass --columns or --delimiter.");
    throw new InputError(`${listed(tables.map(({ file }) => file.name))}: there are no rows of ratings`);
  }

  refuseRejects(rejects, read, plan.maxBadRows, ALLOW_BAD_ROWS);

  const doubts = new Map(
    reports.flatMap((report) => report.doubtfulIds.map(({ id, doubt }) => [doubt, id] as const)).reverse(),
  );
  const warnings = [...doubts].map(([doubt, id]) => `Ids such as ${quoteForMessage(id)} ${doubt}.`);
  if (rejects.length > 0) warnings.push(warnOfRejects(rejects));
  const comments = read.reduce((sum, report) => sum + report.comments, 0);
  if (comments > 0) warnings.push(`Passed over ${counted(comments, "comment line")} among the rows.`);
  const guessed = new Set(
    pieces.filter((_, at) => read[at].guessedEncoding).map(({ table }) => tables[table].file.name),
  );
  if (guessed.size > 0) {
    warnings.push(`${listed([...guessed])}: not UTF-8, so read as Windows-1252. If ids look wrong, pass --encoding.`);
  }
  return { rows, rejected: rejects.length, rejects: rejectsAsCsv(rejects), warnings };
}
