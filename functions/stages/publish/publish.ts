import { messageOf } from "../../../shared/base/errors.js";
import { renderApology, renderReport } from "../../../shared/recommender/report/report.js";
import type { TrainSummary } from "../../../shared/recommender/summary.js";
import { billOf } from "../../../shared/runs/bill.js";
import { publish } from "../../../shared/runs/gate.js";
import type { Outcome, RunSummary } from "../../../shared/runs/summary.js";
import { getJson, putJson } from "../../../shared/store/objects.js";
import type { Next, StepRun } from "../../workflow/stage.js";

export default async function publishRun({ store, keys, request, messages, usage }: StepRun): Promise<Next<"CleanUp">> {
  const { source, measures, results } = await getJson<Outcome>(store, keys.outcome);
  const { runId, job, input, options } = request;
  const withheld = await publish(store, job, { runId, input, source, measures }, options.force);
  const summary: RunSummary = {
    ...request,
    published: !withheld,
    withheld,
    ...results,
    source,
    measures,
    messages,
    location: `${store.location}/${keys.root}`,
    bill: billOf(usage, options.memory),
  };
  const { page, warnings = [] } = job === "train" ? reportOn(summary as TrainSummary) : {};
  const added = warnings.map((text) => ({ level: "warning", text }));
  await putJson(store, keys.summary, { ...summary, messages: [...messages, ...added] });
  if (page) await store.put(keys.report, new TextEncoder().encode(page));
  return { next: "CleanUp", doing: "Tidying up", warnings };
}

/** The run may be live by now, so a fault in its report is only worth a warning. */
function reportOn(summary: TrainSummary): { page?: string; warnings?: string[] } {
  try {
    return { page: renderReport(summary) };
  } catch (error) {
    const warning = `The report could not be drawn (${messageOf(error)}). The run's figures are in its summary.json`;
    return { page: renderApology(summary.runId, warning), warnings: [warning] };
  }
}
