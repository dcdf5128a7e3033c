import { sum } from "../../base/arrays.js";
import { InputError } from "../../base/errors.js";
import { counted, listed, quoteForMessage } from "../../base/format.js";
import { groupsOf } from "../groups.js";
import { fileNames } from "../tables/plan.js";
import { checkRejects, warnOfRejects } from "../tables/rejects.js";
import type { InputPlan } from "./plan.js";
import type { TaskReport } from "./read.js";

/** Stops at too many bad rows. Otherwise gives them, with all that the user should know of what the tasks read. */
export function checkRatings(plan: InputPlan, reports: TaskReport[]) {
  const read = reports.flatMap(({ pieces }) => pieces);
  const rows = sum(reports.map((report) => report.rows));
  if (rows === 0) {
    const remedy = "No row can: if the columns were mistaken, pass --columns or --delimiter.";
    checkRejects({ ...plan, maxBadRows: 0 }, read, remedy);
    throw new InputError(`${listed(fileNames(plan.sources))}: there are no rows of ratings`);
  }
  const rejects = checkRejects(plan, read);

  const doubts = groupsOf(
    reports.flatMap(({ doubtfulIds }) => doubtfulIds),
    ({ doubt }) => doubt,
  );
  const warnings = [...doubts].map(([doubt, [{ id }]]) => `Ids such as ${quoteForMessage(id)} ${doubt}.`);
  warnings.push(...warnOfRejects(rejects));
  const comments = sum(read.map((report) => report.comments));
  if (comments > 0) warnings.push(`Passed over ${counted(comments, "comment line")} among the rows.`);
  const guessed = plan.pieces.flat().filter((_, at) => read[at].guessedEncoding);
  if (guessed.length > 0) {
    const names = new Set(fileNames(guessed.map(({ table }) => plan.sources[table])));
    warnings.push(`${listed([...names])}: not UTF-8, so read as Windows-1252. If ids look wrong, pass --encoding.`);
  }
  return { rows, rejects, warnings };
}
