import { prune } from "../../../shared/runs/prune.js";
import { getSummary } from "../../../shared/runs/summary.js";
import { deletePrefix } from "../../../shared/store/objects.js";
import { DONE, REFUSED, type Next, type StepRun } from "../../workflow/stage.js";

export default async function cleanUp({ store, keys, request }: StepRun): Promise<Next<typeof DONE | typeof REFUSED>> {
  const { withheld } = await getSummary(store, request.runId);
  await deletePrefix(store, keys.work);
  await prune(store, request.job, request.options.keep);
  // A refusal ends the execution as failed, so that the alarm hears of it. Being superseded is nothing to wake anyone for.
  const doing = withheld ? `Not published: ${withheld.reason}` : "Published";
  return { next: withheld?.because === "worse" ? REFUSED : DONE, doing };
}
