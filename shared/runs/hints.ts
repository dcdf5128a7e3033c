// Commands for messages, written so that they can be copied as they stand.
import { resolve } from "node:path";
import { DEFAULT_STORE } from "../store/open.js";
import type { Store } from "../store/store.js";
import { versionFailure, type RunState } from "./state.js";

export function shellArgument(argument: string): string {
  return /[\s&;|<>()'#]/.test(argument) ? `"${argument}"` : argument;
}

export function commandFor(verb: string, runId: string, { location }: Store): string {
  const store = location === resolve(DEFAULT_STORE) ? "" : ` --store ${shellArgument(location)}`;
  return `\`halfstep ${verb} ${runId}${store}\``;
}

/** What to do about a run that ended early. */
export function resumeHint(checkpoint: RunState, store: Store): string {
  if (versionFailure(checkpoint)) return "Another release of halfstep began it, so it cannot be resumed: train again";
  return `${commandFor("resume", checkpoint.runId, store)} carries on from its last checkpoint`;
}
