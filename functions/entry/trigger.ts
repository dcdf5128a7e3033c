// Starts a run when the input or the options have changed. Uploads and the schedule both lead here.
import { InputError } from "../../shared/base/errors.js";
import { NoRatingsError, planInput } from "../../shared/input/ratings/plan.js";
import type { CheckedTrainOptions } from "../../shared/recommender/options.js";
import { trainRequest, type JobRequest } from "../../shared/recommender/request.js";
import { endedEarly, identityOf, isRecorded, readClaim, writeClaim } from "../../shared/runs/aws/claim.js";
import type { Machine } from "../../shared/runs/aws/machine.js";
import { becomesQuiet, listInput, takeWatch } from "../../shared/runs/aws/quiet-period.js";
import { createRun, firstState, newRunId } from "../../shared/runs/status.js";
import { runKeys, TRIGGER_PREFIX } from "../../shared/store/keys.js";
import type { OpenStore, Store } from "../../shared/store/store.js";
import type { Access } from "../workflow/stage.js";
import { FIRST_STAGE } from "../workflow/stages.js";

const ANY_RUN = runKeys("*");

export const TRIGGER_ACCESS: Access = {
  input: true,
  reads: [TRIGGER_PREFIX, ANY_RUN.status],
  writes: [TRIGGER_PREFIX, ANY_RUN.request, ANY_RUN.status],
};

export interface TriggerSettings {
  input: string;
  options: object;
  settleSeconds: number;
}

export interface Trigger extends TriggerSettings {
  store: Store;
  open: OpenStore;
  machine: Machine;
}

/** All that is read of an event. Its key is not: the input is listed, so neither order nor encoding matters. */
export interface TriggerEvent {
  id: string;
  "detail-type": string;
}

export type Decision =
  { outcome: "started" | "unchanged"; runId: string } | { outcome: "left to another event" | "no ratings" };

export default async function trigger(event: TriggerEvent, context: Trigger): Promise<Decision> {
  const { store, open, input, settleSeconds } = context;
  const scheduled = event["detail-type"] === "Scheduled Event";
  const watching = scheduled || (await takeWatch(store, event.id, settleSeconds));
  const settled = watching && (await becomesQuiet(await open(input), settleSeconds));
  // Where files never stop arriving, the schedule trains on what there is.
  return settled || scheduled ? startIfDue(context, scheduled) : { outcome: "left to another event" };
}

async function startIfDue({ store, open, machine, input, options }: Trigger, scheduled: boolean): Promise<Decision> {
  const asked = trainRequest(input, options);
  for (let mine: string | undefined; ;) {
    const { value: claim, version } = await readClaim(store);
    if (claim && !claim.started) {
      const { runId } = claim;
      if (!(await isRecorded(store, runId))) await createRun(store, { runId, ...asked }, FIRST_STAGE.train);
      await machine.start(firstState(runId, FIRST_STAGE.train));
      await writeClaim(store, { ...claim, started: true }, version);
      if (runId !== mine) continue;
    }
    if (mine) return { outcome: "started", runId: mine };

    // Listed after the claim was read, so that an older listing can never replace a newer one's claim.
    const listing = await listInput(await open(input));
    const identity = identityOf(listing, asked.options);
    if (claim?.identity === identity) {
      // A repeated event never repeats a failure. The schedule does, and so does uploading the same file again.
      const mayRetry = scheduled || listing.modified > claim.modified;
      if (!mayRetry || !(await endedEarly(store, machine, claim.runId)))
        return { outcome: "unchanged", runId: claim.runId };
    }
    if (listing.files === 0 || (await lacksRatings(open, asked))) return { outcome: "no ratings" };
    const runId = newRunId();
    if (await writeClaim(store, { runId, identity, modified: listing.modified, started: false }, version)) mine = runId;
  }
}

/** Titles that come before their ratings are no failure. Any other fault in the input is the run's to record. */
async function lacksRatings(open: OpenStore, { input, options }: JobRequest<CheckedTrainOptions>): Promise<boolean> {
  try {
    await planInput(open, input, options, { pieceBytes: 2 ** 30, maxTasks: 1 });
    return false;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error instanceof NoRatingsError;
  }
}
