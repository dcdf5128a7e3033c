// How a deployed stack describes itself. The command line finds it by this, through Step Functions alone.
import { WORKFLOW_VERSION } from "../state.js";

export interface Deployed {
  stack: string;
  store: string;
  /** The address that the trigger watches. */
  input: string;
  /** Of each stage's Lambda, in megabytes. */
  memory: number;
  /** Whether a change to the input starts a run. */
  trainOnUpload?: boolean;
  workflowVersion?: number;
}

/** Every deployed state machine's name starts with this. */
export const MACHINE_PREFIX = "halfstep-";

const LABEL = "halfstep ";

/** As the comment of the state machine's definition. */
export function describeDeployment(deployed: Deployed): string {
  return LABEL + JSON.stringify({ ...deployed, workflowVersion: WORKFLOW_VERSION });
}

export function parseDeployment(comment = ""): Deployed | undefined {
  return comment.startsWith(`${LABEL}{`) ? (JSON.parse(comment.slice(LABEL.length)) as Deployed) : undefined;
}
