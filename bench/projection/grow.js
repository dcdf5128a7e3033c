// Carries a measured run over to more ratings: proportionally more users, and the same items.
import { chooseBlocks, MAX_BLOCKS, planFit, requirementsOf } from "../../.cache/bundle/internals.js";

const READ_ALL_ITEMS = ["SolveUsers", "EvaluateValidation", "EvaluateTest", "Precompute"];

/** Computing and bytes grow in proportion. The planner gives the numbers of tasks, and the requests follow from those. */
export function grow(run, times) {
  const { items, options } = run;
  const ratings = run.ratings * times;
  const users = run.users * times;
  const requirements = requirementsOf({ job: "train", options });
  const blocks = chooseBlocks({ ratings, users, items }, requirements, MAX_BLOCKS);
  const itemCounts = new Uint32Array(items).fill(ratings / items);
  const { groups, itemBounds } = planFit({ blocks, users, itemCounts }, requirements, false).tasks;
  const tasks = { SolveUsers: groups.length - 1, SolveItems: itemBounds.length - 1 };
  const stages = run.stages.map((stage) => growStage(stage, times, blocks / run.blocks, tasks));
  return { ...run, ratings, users, blocks, stages };
}

function growStage(stage, times, moreBlocks, solveTasks) {
  const { stage: name, invocations, waves } = stage;
  const fansOut = invocations > waves;
  // Convert's tasks are capped in number, so its pieces grow instead. A step reads a little from each task before it.
  const perBlock = fansOut && name !== "Convert" ? moreBlocks : 1;
  const tasks = name in solveTasks ? (solveTasks[name] * waves) / invocations : perBlock;
  const work = fansOut ? times : moreBlocks;
  // Each task of these reads from every converted file, or from every SolveUsers task.
  const reads = stage.reads * (["Deduplicate", "SolveItems"].includes(name) ? tasks * times : work);
  const shardReads = READ_ALL_ITEMS.includes(name) ? invocations * tasks * solveTasks.SolveItems : 0;
  return {
    ...stage,
    invocations: invocations * tasks,
    transitions: stage.transitions * tasks,
    taskSeconds: stage.taskSeconds * work,
    longestTaskSeconds: (stage.longestTaskSeconds * work) / tasks,
    reads: reads + shardReads,
    writes: stage.writes * (fansOut ? times : 1),
    bytesRead: stage.bytesRead * work,
    bytesWritten: stage.bytesWritten * work,
  };
}
