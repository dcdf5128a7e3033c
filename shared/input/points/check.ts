import { quoteForMessage } from "../describe.js";
import { realign } from "../tables/pieces.js";
import { placeRejects, refuseRejects, rejectsAsCsv, warnOfRejects } from "../tables/rejects.js";
import type { PieceReport } from "../tables/table.js";
import type { FilePlan } from "./plan.js";

/** The plan by which every task must read again, if a cut between two pieces fell inside a quoted field. */
export function mend(plan: FilePlan, reports: PieceReport[][]): FilePlan | undefined {
  const pieces = realign(plan.pieces, reports, !plan.realigned);
  return pieces && { ...plan, pieces, realigned: true };
}

/** Stops at more bad rows than are allowed. Otherwise gives them as the rejects file, and says what was left out. */
export function judgeRows(plan: FilePlan, reports: PieceReport[], remedy: string) {
  const tables = plan.sources.map(({ table }) => table);
  const rejects = placeRejects(tables, plan.pieces.flat(), reports);
  refuseRejects(rejects, reports, plan.maxBadRows, remedy);
  const warnings = rejects.length > 0 ? [warnOfRejects(rejects)] : [];
  return { rejected: rejects.length, rejects: rejectsAsCsv(rejects), warnings };
}

/** Spreadsheets end in a row of totals, which would pass for a very distant point. */
export function warnOfTotal(lastId = ""): string[] {
  return /^(grand )?(totals?|sum|average|mean):?$/i.test(lastId)
    ? [`The last point is named ${quoteForMessage(lastId)}. If it sums up the others, remove its row.`]
    : [];
}
