import type { Message, RunState } from "../../shared/runs/state.js";
import { EVENT_BUDGET, MAX_TASKS, worstEvents } from "./limits.js";
import type { Next } from "./stage.js";
import { isStage } from "./stages.js";

const MAX_MESSAGES = 40;
const MAX_MESSAGE_LENGTH = 500;

/** The state after a step's answer, bounded in size, with a handover where the history might not hold what follows. */
export function advance(state: RunState, { next, tasks = [], input, doing, notes, warnings }: Next): RunState {
  if (tasks.length > MAX_TASKS) throw new Error(`${next} was given ${tasks.length} tasks, and takes ${MAX_TASKS}`);
  const step = state.step + 1;
  const events = worstEvents(tasks.length);
  const handOver = isStage(next) && state.events + events > EVENT_BUDGET;
  const added = [...asMessages("note", notes), ...asMessages("warning", warnings)];
  return {
    workflowVersion: state.workflowVersion,
    runId: state.runId,
    resumes: state.resumes,
    next,
    step,
    input,
    tasks,
    results: [],
    doing,
    messages: [...state.messages, ...added].slice(0, MAX_MESSAGES),
    usage: state.usage,
    clock: Date.now(),
    execution: handOver ? `${state.runId}-${step}` : state.execution,
    events: handOver ? events : state.events + events,
    handOver,
  };
}

/** One step may fill only a quarter of the room, so that later warnings are never crowded out. */
function asMessages(level: Message["level"], texts: string[] = []): Message[] {
  const room = MAX_MESSAGES / 4;
  const shown = texts.length > room ? [...texts.slice(0, room - 1), `… and ${texts.length - room + 1} more`] : texts;
  return shown.map((text) => ({
    level,
    text: text.length > MAX_MESSAGE_LENGTH ? `${text.slice(0, MAX_MESSAGE_LENGTH)}…` : text,
  }));
}
