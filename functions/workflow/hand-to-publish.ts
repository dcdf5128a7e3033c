import type { RunFiles } from "../../shared/runs/files.js";
import type { Outcome } from "../../shared/runs/summary.js";
import { putJson } from "../../shared/store/objects.js";
import type { Next } from "./stage.js";

/** How a job's last step hands its finished work to Publish. */
export async function handToPublish(
  { store, keys }: RunFiles,
  { source, measures, results }: Outcome,
): Promise<Next<"Publish">> {
  const { fingerprint, modified, pinnedAt } = source;
  await putJson(store, keys.outcome, {
    source: { fingerprint, modified, pinnedAt },
    measures,
    results,
  } satisfies Outcome);
  return { next: "Publish", doing: "Publishing" };
}
