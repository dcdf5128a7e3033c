import { dollars } from "../../shared/base/format.js";
import type { RunSummary } from "../../shared/runs/summary.js";

/** The last lines of any job's summary. */
export function describeEnding({ runId, withheld, bill }: RunSummary): string[] {
  return [
    withheld ? `Run ${runId} is kept but not published, because ${withheld.reason}.` : `Published run ${runId}.`,
    `It took ${bill.seconds.toFixed(1)} s. Estimated cost on AWS: ${dollars(bill.estimatedUsd)}.`,
  ];
}
