// Starts a run when the input or the options have changed. Uploads and the schedule both lead here.
import { InputError } from "../../shared/base/errors.js";
import { EmptyInputError, NoRatingsError, planInput } from "../../shared/input/ratings/plan.js";
import type { CheckedTrainOptions } from "../../shared/recommender/options.js";
import { trainRequest, type JobRequest } from "../../shared/recommender/request.js";
import { recordEndedRuns } from "../../shared/runs/aws/checked-status.js";
import { endedEarly, identityOf, markStarted, ranToEnd, readClaim, writeClaim } from "../../shared/runs/aws/claim.js";
import type { Machine } from "../../shared/runs/aws/machine.js";
import { becomesQuiet, digestContent, listInput, takeWatch } from "../../shared/runs/aws/quiet-period.js";
import { isUnseen, readSeen, writeSeen, type Seen } from "../../shared/runs/aws/seen.js";
import { createRun, newRunId } from "../../shared/runs/status.js";
import { runKeys, STATUS_PREFIX, TRIGGER_PREFIX } from "../../shared/store/keys.js";
import type { OpenStore, Store } from "../../shared/store/store.js";
import type { Access } from "../workflow/stage.js";
import { FIRST_STAGE } from "../workflow/stages.js";
import { INPUT_CHECK } from "./environment.js";

// The kinds of event, besides those of the bucket and the check of the input.
const SCHEDULED = "Scheduled Event";
const EXECUTION_ENDED = "Step Functions Execution Status Change";

const ANY_RUN = runKeys("*");

export const TRIGGER_ACCESS: Access = {
  input: true,
  reads: [TRIGGER_PREFIX, STATUS_PREFIX, ANY_RUN.request, ANY_RUN.summary],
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
  | { outcome: "started" | "unchanged"; runId: string }
  | { outcome: "no ratings" }
  | { outcome: "left to another event" | "nothing new" | "recorded" };

export default async function trigger(event: TriggerEvent, context: Trigger): Promise<Decision> {
  const { store, open, machine, input, settleSeconds } = context;
  const kind = event["detail-type"];
  if (kind === EXECUTION_ENDED) {
    await recordEndedRuns(store, machine);
    return { outcome: "recorded" };
  }
  if (kind === INPUT_CHECK && !isUnseen(await listInput(await open(input)), await readSeen(store))) {
    return { outcome: "nothing new" };
  }

  const scheduled = kind === SCHEDULED;
  // Step Functions does not promise to deliver its events.
  if (scheduled) await recordEndedRuns(store, machine);
  else if (!(await takeWatch(store, event.id, settleSeconds))) return { outcome: "left to another event" };
  const quiet = await becomesQuiet(await open(input), settleSeconds);
  // Where files never stop arriving, the schedule trains on what there is.
  return quiet || scheduled ? startIfDue(context, scheduled) : { outcome: "left to another event" };
}

/** Goes round again whenever another invocation has changed the claim. */
async function startIfDue(context: Trigger, scheduled: boolean): Promise<Decision> {
  const { store, open, machine, input, options } = context;
  const request = trainRequest(input, options);
  for (;;) {
    const { value: claim, version } = await readClaim(store);
    if (claim && !claim.started) {
      await startRun(context, claim.runId, request);
      continue;
    }

    // Listed after the claim was read, so that an older listing can never replace a newer one's claim.
    const listing = await listInput(await open(input));
    const decide = async (decision: Decision & Pick<Seen, "outcome">) => {
      await writeSeen(store, { ...listing, outcome: decision.outcome });
      return decision;
    };
    const identity = identityOf(listing.digest, request.options);
    // A repeated event never repeats a failure. The schedule does, and so does uploading the same file again.
    const isFresh = claim !== undefined && (scheduled || listing.modified > claim.modified);
    if (claim?.identity === identity && !(isFresh && (await endedEarly(store, machine, claim.runId)))) {
      return decide({ outcome: "unchanged", runId: claim.runId });
    }
    // The same bytes in new objects. A run that is still under way has pinned the old ones, and may fail for it.
    const content = identityOf(await digestContent(await open(input)), request.options);
    if (claim?.content === content && (await ranToEnd(store, machine, claim.runId))) {
      return decide({ outcome: "unchanged", runId: claim.runId });
    }
    // An input that has lost its ratings gets a run, whose failure raises the alarm. A mere deletion waits for the
    // schedule, since many exports begin with one.
    if (!isFresh && (listing.files === 0 || (await lacksRatings(open, request))))
      return decide({ outcome: "no ratings" });

    const runId = newRunId();
    const mine = { runId, identity, content, modified: listing.modified, started: false };
    if (!(await writeClaim(store, mine, version))) continue;
    await startRun(context, runId, request);
    return decide({ outcome: "started", runId });
  }
}

/** Safe to repeat, so that one invocation can finish what another began. */
async function startRun({ store, machine }: Trigger, runId: string, request: JobRequest): Promise<void> {
  await machine.start(await createRun(store, { runId, ...request }, FIRST_STAGE.train));
  await markStarted(store, runId);
}

/** Titles that come before their ratings are no failure. Any other fault, even an empty file, is the run's to record. */
async function lacksRatings(open: OpenStore, { input, options }: JobRequest<CheckedTrainOptions>): Promise<boolean> {
  try {
    await planInput(open, input, options, { pieceBytes: 2 ** 30, maxTasks: 1 });
    return false;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error instanceof NoRatingsError && !(error instanceof EmptyInputError);
  }
}
