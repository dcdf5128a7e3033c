// What the stack tells each Lambda. All of them run one bundle.

/** The handlers that are not stages of the workflow. */
export const TRIGGER = "Trigger";
export const SERVE = "Serve";

export type Environment = {
  /** A stage's name, or one of the above. */
  HALFSTEP_HANDLER: string;
  HALFSTEP_STORE: string;
  /** For the trigger alone: the state machine's ARN, and its settings as JSON. */
  HALFSTEP_MACHINE?: string;
  HALFSTEP_TRIGGER?: string;
};
