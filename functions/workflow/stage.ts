import type { Usage } from "../../shared/runs/bill.js";
import type { RunFiles } from "../../shared/runs/files.js";
import type { RunOptions } from "../../shared/runs/options.js";
import type { Message, RunRequest } from "../../shared/runs/state.js";
import type { RunKeys } from "../../shared/store/keys.js";
import type { OpenStore } from "../../shared/store/store.js";
import type { FanOutName, FanOuts, FinishedTask, Route, StageName, StepName, Steps } from "./payloads.js";

/** What every handler is given. */
export interface Run<Options = RunOptions> extends RunFiles {
  request: RunRequest<Options>;
  options: Options;
  /** Opens the input's location. */
  open: OpenStore;
  /** When a task that could go on should save its work and return, in milliseconds since 1970. */
  deadline: number;
}

/** What a step is given besides: how the run stands. */
export interface StepRun<Options = RunOptions> extends Run<Options> {
  /** The number of this step, unique within the run. */
  step: number;
  messages: Message[];
  usage: Record<string, Usage>;
}

/** The ways in which a run ends. */
export const DONE = "Done";
export const REFUSED = "Refused";
export const FAILED = "Failed";

/** Where a step may send the run. */
export type Destination = StageName | typeof DONE | typeof REFUSED;

/** A step's answer: where the run goes from here. */
export type Next<To extends Destination = Destination> = Route<To> & {
  doing: string;
  notes?: string[];
  warnings?: string[];
  /** Prefixes to delete once the checkpoint no longer needs them. Never something that the step itself reads. */
  discard?: string[];
};

/** The keys that a stage may touch, as prefixes. IAM policies follow from this, and a test holds handlers to it. */
export interface Access {
  reads?: string[];
  writes?: string[];
  /** Listing and deleting. */
  deletes?: string[];
  /** Whether it reads the run's input. */
  input?: true;
}

interface StageBase {
  about: string;
  access: (keys: RunKeys) => Access;
}

/** One task that looks at what the stage before it returned, and decides what comes next. */
export interface Step<Name extends StepName, Options, To extends Destination = Destination> extends StageBase {
  leadsTo: To[];
  load: () => Promise<{
    default: (run: StepRun<Options>, input: Steps[Name], finished: FinishedTask<Name>[]) => Promise<Next<NoInfer<To>>>;
  }>;
}

/** Many tasks at once, in a Map state. Each returns a few numbers at most. */
export interface FanOut<Name extends FanOutName, Options> extends StageBase {
  followedBy: FanOuts[Name]["followedBy"];
  load: () => Promise<{
    default: (run: Run<Options>, task: FanOuts[Name]["task"]) => Promise<FanOuts[Name]["result"]>;
  }>;
}

/** A table of stages, whose handlers all take these options. */
export type StageTable<Options> = { [Name in StepName]?: Step<Name, Options> } & {
  [Name in FanOutName]?: FanOut<Name, Options>;
};

/** Holds a step's handler to the stages that it `leadsTo`. */
export function step<Name extends StepName, Options, To extends Destination>(
  entry: Step<Name, Options, To>,
): Step<Name, Options> {
  return entry;
}

// A stage as the workflow sees it, with payloads that are just JSON.
export interface AnyStep extends StageBase {
  leadsTo: Destination[];
  load(): Promise<{ default(run: StepRun<unknown>, input: unknown, finished: unknown[]): Promise<Next> }>;
}

export interface AnyFanOut extends StageBase {
  followedBy: StepName;
  load(): Promise<{ default(run: Run<unknown>, task: unknown): Promise<unknown> }>;
}

export type Stage = AnyStep | AnyFanOut;

export function fansOut(stage: Stage): stage is AnyFanOut {
  return "followedBy" in stage;
}
