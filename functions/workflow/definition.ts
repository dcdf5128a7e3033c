// The state machine, in the subset of the Amazon States Language that AWS and the local interpreter agree on.
import { FAULT_RETRIES, LAMBDA_TIMEOUT_SECONDS, THROTTLE_RETRIES } from "./limits.js";
import { DONE, FAILED, fansOut, REFUSED, type AnyFanOut, type AnyStep } from "./stage.js";
import { RECORD_FAILURE, STAGES } from "./stages.js";

export interface Deployment {
  /** The ARN of a stage's Lambda. */
  functionArn(stage: string): string;
  /** How many tasks of one Map run at once. */
  concurrency: number;
  partition?: string;
}

export interface Definition {
  Comment: string;
  StartAt: string;
  States: Record<string, object>;
}

/** The state that starts the next execution of a long run. */
export const HAND_OVER = "HandOver";

/** The Task state inside a stage's Map. */
export const taskState = (stage: string) => `${stage}Task`;

// A throttled task waits a quarter of an hour in all, on average: as long as another run's tasks can hold their places.
const backOff = { IntervalSeconds: 2, BackoffRate: 3, MaxDelaySeconds: 300, JitterStrategy: "FULL" };
const throttling = {
  ErrorEquals: [
    "Lambda.TooManyRequestsException",
    "Lambda.ServiceException",
    // A function that has long been idle may need waking.
    "Lambda.ResourceNotReadyException",
    "Lambda.CodeArtifactUserPendingException",
  ],
  MaxAttempts: THROTTLE_RETRIES,
  ...backOff,
};
// Bad input comes back as data, so whatever is thrown is worth another try.
const anyFault = { ErrorEquals: ["States.ALL"], MaxAttempts: FAULT_RETRIES, ...backOff };
const Retry = [throttling, anyFault];
const Catch = [{ ErrorEquals: ["States.ALL"], ResultPath: "$.error", Next: RECORD_FAILURE }];

/** What a handover hears when its first try got through, though the reply did not. */
const ALREADY_STARTED = "StepFunctions.ExecutionAlreadyExistsException";

const goTo = (stage: string) => ({ Variable: "$.next", StringEquals: stage, Next: stage });

export function definition({ functionArn, concurrency, partition = "aws" }: Deployment): Definition {
  const invoke = (stage: string) => ({
    Type: "Task",
    Resource: functionArn(stage),
    TimeoutSeconds: LAMBDA_TIMEOUT_SECONDS + 60,
    Retry,
  });

  const step = (name: string, { about, leadsTo }: AnyStep) => ({
    [name]: { Comment: about, ...invoke(name), Catch, Next: `After${name}` },
    [`After${name}`]: {
      Type: "Choice",
      Choices: [{ Variable: "$.handOver", BooleanEquals: true, Next: HAND_OVER }, ...leadsTo.map(goTo)],
      Default: RECORD_FAILURE,
    },
  });

  const fanOut = (name: string, { about, followedBy }: AnyFanOut) => ({
    [name]: {
      Comment: about,
      Type: "Map",
      ItemsPath: "$.tasks",
      ItemSelector: { "runId.$": "$.runId", "task.$": "$$.Map.Item.Value" },
      MaxConcurrency: concurrency,
      ItemProcessor: {
        ProcessorConfig: { Mode: "INLINE" },
        StartAt: taskState(name),
        States: { [taskState(name)]: { ...invoke(name), End: true } },
      },
      ResultPath: "$.results",
      Catch,
      Next: followedBy,
    },
  });

  const stages = Object.entries(STAGES);
  return {
    Comment: "halfstep: ratings in, recommendations out",
    StartAt: "Start",
    States: {
      // A new run, a resumed one and the next leg of a long one all name the stage to begin at.
      Start: { Type: "Choice", Choices: stages.map(([name]) => goTo(name)), Default: RECORD_FAILURE },
      ...Object.assign(
        {},
        ...stages.map(([name, stage]) => (fansOut(stage) ? fanOut(name, stage) : step(name, stage))),
      ),
      [HAND_OVER]: {
        Comment: "Carries the run on in a new execution, before this one's history fills up",
        Type: "Task",
        Resource: `arn:${partition}:states:::states:startExecution`,
        Parameters: { "StateMachineArn.$": "$$.StateMachine.Id", "Name.$": "$.execution", "Input.$": "$" },
        Retry: [{ ErrorEquals: [ALREADY_STARTED], MaxAttempts: 0 }, anyFault],
        Catch: [{ ErrorEquals: [ALREADY_STARTED], Next: DONE }, ...Catch],
        End: true,
      },
      [RECORD_FAILURE]: { ...invoke(RECORD_FAILURE), Next: FAILED },
      [FAILED]: { Type: "Fail", ErrorPath: "$.error.Error", CausePath: "$.error.Cause" },
      [REFUSED]: { Type: "Fail", Error: REFUSED, CausePath: "$.doing" },
      [DONE]: { Type: "Succeed" },
    },
  };
}
