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
  if (!scheduled && !(await takeWatch(store, event.id, settleSeconds))) return { outcome: "left to another event" };
  const quiet = await becomesQuiet(await open(input), settleSeconds);
  // Where files never stop arriving, the schedule trains on what there is.
  return quiet || scheduled ? startIfDue(context, scheduled) : { outcome: "left to another event" };
}

/** Goes round again whenever another invocation has changed the claim. */
async function startIfDue(context: Trigger, scheduled: boolean): Promise<Decision> {
  const { store, open, machine, input, options } = context;
  const request = trainRequest(input, options);
  let claimedRunId: string | undefined;
  for (;;) {
    const { value: claim, version } = await readClaim(store);
    if (claim && !claim.started) {
      await startRun(context, claim.runId, request);
      await writeClaim(store, { ...claim, started: true }, version);
      if (claim.runId !== claimedRunId) continue;
    }
    if (claimedRunId) return { outcome: "started", runId: claimedRunId };

    // Listed after the claim was read, so that an older listing can never replace a newer one's claim.
    const listing = await listInput(await open(input));
    const identity = identityOf(listing, request.options);
    if (claim?.identity === identity) {
      // A repeated event never repeats a failure. The schedule does, and so does uploading the same file again.
      const mayRetry = scheduled || listing.modified > claim.modified;
      const retry = mayRetry && (await endedEarly(store, machine, claim.runId));
      if (!retry) return { outcome: "unchanged", runId: claim.runId };
    }
    if (listing.files === 0 || (await lacksRatings(open, request))) return { outcome: "no ratings" };
    const mine = { runId: newRunId(), identity, modified: listing.modified, started: false };
    if (await writeClaim(store, mine, version)) claimedRunId = mine.runId;
  }
}

/** Safe to repeat, so that one invocation can finish what another began. */
async function startRun({ store, machine }: Trigger, runId: string, request: JobRequest): Promise<void> {
  if (!(await isRecorded(store, runId))) await createRun(store, { runId, ...request }, FIRST_STAGE.train);
  await machine.start(firstState(runId, FIRST_STAGE.train));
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
