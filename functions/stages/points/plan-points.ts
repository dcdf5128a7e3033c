import { planFiles } from "../../../shared/input/points/plan.js";
import { factorSide, planFactors } from "../../../shared/points/factors.js";
import type { PointOptions } from "../../../shared/points/options.js";
import type { PointReadPlan } from "../../../shared/points/read-plan.js";
import { putJson } from "../../../shared/store/objects.js";
import { MAX_TASKS } from "../../workflow/limits.js";
import type { Next, StepRun } from "../../workflow/stage.js";
import { pieceTasks } from "../../workflow/tasks.js";

/** Not from --blocks, so that the points are stored the same way whatever it says. */
const SIZING = { pieceBytes: 16 * 2 ** 20, maxTasks: MAX_TASKS };

export default async function planPoints(run: StepRun<PointOptions>): Promise<Next<"ReadPoints">> {
  const { request, options } = run;
  const pinnedAt = Date.now();
  const side = factorSide(request.input);
  if (side) {
    const factors = await planFactors(run.store, side);
    const notes = [`Points: the ${side} of run ${factors.runId}, by the directions of their factors.`];
    return { ...(await readWith(run, { pinnedAt, factors })), notes };
  }
  const files = await planFiles(run.open, request.input, { ...options, labelled: request.job === "regress" }, SIZING);
  return { ...(await readWith(run, { pinnedAt, files })), notes: files.notes, warnings: files.warnings };
}

/** Stores the plan under this step's number, and sends a task to each of its pieces. */
export async function readWith(
  { store, keys, step }: StepRun<PointOptions>,
  plan: PointReadPlan,
): Promise<Next<"ReadPoints">> {
  await putJson(store, keys.plan(step), plan);
  const tasks = pieceTasks(step, plan.files ? plan.files.pieces.length : plan.factors.tasks);
  return { next: "ReadPoints", tasks, input: { planStep: step }, doing: "Reading points" };
}
