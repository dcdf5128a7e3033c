// What the stack tells each Lambda. All of them run one bundle.

/** The handlers that are not stages of the workflow. */
export const TRIGGER = "Trigger";
export const SERVE = "Serve";
export const CHECK_MODEL_AGE = "CheckModelAge";

/** The `detail-type` of the event that has the trigger look for an upload whose own event never came. */
export const INPUT_CHECK = "Input Check";
export const INPUT_CHECK_MINUTES = 5;

export type Environment = {
  /** A stage's name, or one of the above. */
  HALFSTEP_HANDLER: string;
  HALFSTEP_STORE: string;
  /** For the trigger alone: the state machine's ARN, and its settings as JSON. */
  HALFSTEP_MACHINE?: string;
  HALFSTEP_TRIGGER?: string;
  /** For the check of the model's age alone. */
  HALFSTEP_MAX_AGE_HOURS?: string;
};
