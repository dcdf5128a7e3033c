import pMap from "p-map";
import { range } from "../../../shared/base/arrays.js";
import { readCatalogue } from "../../../shared/input/catalogues/items.js";
import { readUserTable } from "../../../shared/input/catalogues/users.js";
import { checkRatings } from "../../../shared/input/ratings/check.js";
import type { InputPlan } from "../../../shared/input/ratings/plan.js";
import { realign } from "../../../shared/input/tables/pieces.js";
import { putRejects } from "../../../shared/input/tables/rejects.js";
import type { CheckedTrainOptions } from "../../../shared/recommender/options.js";
import { estimateDistinct, mergeSketches } from "../../../shared/recommender/prepare/distinct.js";
import { mergeHistograms } from "../../../shared/recommender/prepare/histogram.js";
import { getReadPlan, type BlockPlan, type ConvertReport } from "../../../shared/recommender/prepare/input-plans.js";
import { putItems } from "../../../shared/recommender/prepare/items.js";
import { chooseBlocks } from "../../../shared/recommender/prepare/sizing.js";
import { putItemsTable, putUsersTable } from "../../../shared/recommender/prepare/tables.js";
import { chooseFeedback, usablePersonal } from "../../../shared/recommender/tuning/choose-feedback.js";
import { requirementsOf } from "../../../shared/recommender/tuning/requirements.js";
import { getJson, putJson, REQUESTS_AT_ONCE } from "../../../shared/store/objects.js";
import type { SavedPlan } from "../../workflow/payloads.js";
import type { Next, StepRun } from "../../workflow/stage.js";
import { blockTasks } from "../../workflow/tasks.js";
import { convertWith } from "./plan-input.js";

export default async function planBlocks(
  run: StepRun<CheckedTrainOptions>,
  { planStep }: SavedPlan,
): Promise<Next<"Deduplicate" | "Convert">> {
  const { store, keys } = run;
  const { input, ...plan } = await getReadPlan(run, planStep);
  const items = new Set<string>();
  const readReport = async (piece: number) => {
    const { items: seen, ...report } = await getJson<ConvertReport>(store, keys.convertedReport(planStep, piece));
    for (const item of seen) items.add(item);
    return report;
  };
  const reports = await pMap(range(input.pieces.length), readReport, { concurrency: REQUESTS_AT_ONCE });
  const readings = reports.map(({ reading }) => reading);
  const realigned = realign(
    input,
    readings.flatMap(({ pieces }) => pieces),
  );
  if (realigned) return convertWith(run, { ...plan, input: realigned });

  const { rows, rejects, warnings } = checkRatings(input, readings);
  await putDescriptions(run, input, [...items], warnings);
  warnings.push(...(await putRejects(store, keys.rejects, rejects)));

  const histogram = mergeHistograms(reports.map((report) => report.histogram));
  const { note, ...chosen } = chooseFeedback(histogram, run.options);
  const personal = usablePersonal(plan.personal, items, chosen.feedback, histogram);
  warnings.push(...personal.warnings);
  const data = {
    ratings: rows,
    users: estimateDistinct(mergeSketches(reports.map(({ users }) => users))),
    items: items.size,
  };
  const blocks = run.options.blocks ?? chooseBlocks(data, requirementsOf(run.request, chosen.feedback), plan.slices);
  const { hasTimestamps, fingerprint, modified } = input;
  await putJson(store, keys.blockPlan, {
    plan: { ...plan, hasTimestamps, fingerprint, modified, personal: personal.ratings },
    blocks,
    files: reports.flatMap(({ files }) => files),
    rejected: rejects.length,
    ...chosen,
  } satisfies BlockPlan);
  return { next: "Deduplicate", tasks: blockTasks(blocks), doing: "Merging duplicates", notes: [note], warnings };
}

/** Stores the items with their titles, and the input's tables of items and users. */
async function putDescriptions(run: StepRun, input: InputPlan, items: string[], warnings: string[]): Promise<void> {
  const catalogue = await readCatalogue(run.open, input, warnings);
  const users = await readUserTable(run.open, input, warnings);
  const titled = await putItems(run, items, catalogue);
  if (users) await putUsersTable(run, users);
  if (catalogue.length === 0) return;
  await putItemsTable(run, catalogue);
  if (titled < items.length / 2)
    warnings.push(`The catalogue has titles for only ${titled} of the ${items.length} rated items`);
}
