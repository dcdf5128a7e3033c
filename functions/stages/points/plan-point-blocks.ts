import pMap from "p-map";
import { runningTotals } from "../../../shared/base/arrays.js";
import { InputError } from "../../../shared/base/errors.js";
import { judgeRows, mend, warnOfTotal } from "../../../shared/input/points/check.js";
import type { FilePlan } from "../../../shared/input/points/plan.js";
import { ALLOW_BAD_ROWS } from "../../../shared/input/tables/rejects.js";
import { getPoints, putDataset, type Dataset } from "../../../shared/points/dataset.js";
import { methodOf } from "../../../shared/points/method-of-job.js";
import { putState } from "../../../shared/points/method.js";
import type { PointOptions } from "../../../shared/points/options.js";
import { getPointReadPlan, type ReadReport } from "../../../shared/points/read-plan.js";
import { chooseBlocks } from "../../../shared/points/sizing.js";
import { getJson, REQUESTS_AT_ONCE } from "../../../shared/store/objects.js";
import type { FinishedTask, SavedPlan } from "../../workflow/payloads.js";
import type { Next, StepRun } from "../../workflow/stage.js";
import { readWith } from "./plan-points.js";

export default async function planPointBlocks(
  run: StepRun<PointOptions>,
  { planStep }: SavedPlan,
  finished: FinishedTask<"PlanPointBlocks">[],
): Promise<Next<"UpdateFit" | "ReadPoints">> {
  const { store, keys, step } = run;
  const plan = await getPointReadPlan(run, planStep);
  const readReport = ({ task: { piece } }: FinishedTask<"PlanPointBlocks">) =>
    getJson<ReadReport>(store, keys.pointReport(planStep, piece));
  const reports = await pMap(finished, readReport, { concurrency: REQUESTS_AT_ONCE });
  const [files, factors] = "files" in plan ? [plan.files] : [undefined, plan.factors];
  const mended =
    files &&
    mend(
      files,
      reports.map(({ pieces }) => pieces),
    );
  if (mended) return readWith(run, { ...plan, files: mended });
  const { rejected, warnings } = files ? await settleRows(run, files, reports) : { rejected: 0, warnings: [] };

  const chunks = reports.flatMap((report) => report.chunks);
  const starts = runningTotals(chunks.map(({ rows }) => rows));
  const points = starts[chunks.length];
  const dimensions = files?.dimensions ?? chunks.reduce((most, chunk) => Math.max(most, chunk.dimensions), 0);
  if (points === 0 || dimensions === 0) throw new InputError(`${run.request.input} has no points that can be used`);
  const features = { dimensions, columns: files?.columns };
  const method = await methodOf(run.request, { points, features });
  const { fingerprint, modified } = "files" in plan ? plan.files : plan.factors;
  const dataset: Dataset = {
    ...{ points, rejected, features, starts, factors },
    chunks: chunks.map(({ key }) => key),
    blocks: chooseBlocks(points, dimensions, method.work(), run.options.blocks),
    source: { fingerprint, modified, pinnedAt: plan.pinnedAt },
  };
  await putDataset(run, dataset);
  const pointAt = async (start: number) => (await getPoints(run, dataset, { start, end: start + 1 }))[0];
  await putState(run, step, await method.start(pointAt));
  return { next: "UpdateFit", input: { fitStep: step }, doing: "Fitting", warnings };
}

async function settleRows({ store, keys }: StepRun<PointOptions>, files: FilePlan, reports: ReadReport[]) {
  const pieces = reports.flatMap((report) => report.pieces);
  const { rejected, rejects, warnings } = judgeRows(files, pieces, ALLOW_BAD_ROWS);
  if (rejected > 0) {
    await store.put(keys.rejects, new TextEncoder().encode(rejects));
    warnings.push(`Bad rows are kept in ${store.location}/${keys.rejects}`);
  }
  return { rejected, warnings: [...warnings, ...warnOfTotal(reports.flatMap(({ chunks }) => chunks).at(-1)?.lastId)] };
}
