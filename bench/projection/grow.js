// Carries a measured run over to more ratings: proportionally more users, the same items.
import {
  checkFits,
  chooseBlocks,
  chooseSlices,
  requirementsOf,
  InputError,
  MAX_BLOCKS,
} from "../../.cache/bundle/internals.js";

/** The run with `times` the ratings. Its tasks' computing and writing grow in proportion, and its reading as below. */
export function grow(run, times) {
  const ratings = run.ratings * times;
  const requirements = requirementsOf({ job: "train", options: run.options });
  // The number of blocks that the planner wants, whether or not it would go on to accept them.
  const blocks = chooseBlocks({ ratings, users: run.users * times, items: run.items }, requirements, MAX_BLOCKS);
  const stages = run.stages.map((stage) => growStage(stage, times, blocks / run.blocks));
  return { ...run, ratings, users: run.users * times, topItemRatings: run.topItemRatings * times, blocks, stages };
}

function growStage(stage, times, moreBlocks) {
  const fansOut = stage.invocations > stage.waves;
  // A step reads a little from each task before it. Convert's tasks are capped in number, so its pieces grow instead.
  const tasks = fansOut && stage.stage !== "Convert" ? moreBlocks : 1;
  const work = fansOut ? times : moreBlocks;
  const { requests = tasks * moreBlocks, bytes = work } =
    {
      Convert: { requests: times },
      // Every block reads a range of every converted file.
      Deduplicate: { requests: tasks * times },
      // Every item block reads all the users' shards, and every user block all the items'.
      SolveItems: { bytes: tasks * times },
      SolveUsers: { bytes: Math.max(tasks, times) },
    }[stage.stage] ?? {};
  return {
    ...stage,
    invocations: stage.invocations * tasks,
    transitions: stage.transitions * tasks,
    taskSeconds: stage.taskSeconds * work,
    longestTaskSeconds: (stage.longestTaskSeconds * work) / tasks,
    reads: stage.reads * requests,
    writes: stage.writes * (stage.stage === "Convert" ? times : tasks),
    bytesRead: stage.bytesRead * bytes,
    bytesWritten: stage.bytesWritten * work,
  };
}

/** Why the planner would refuse the run with so much memory, if it would, given blocks as even as they can be. */
export function plannerRefusal({ ratings, users, items, topItemRatings, blocks, options }, memory) {
  const requirements = requirementsOf({ job: "train", options: { ...options, memory } });
  const even = (rows, least) =>
    Array(blocks).fill({ rows: Math.ceil(rows / blocks), ratings: Math.max(least, ratings / blocks) });
  return refusal(() => {
    chooseSlices(ratings, requirements, blocks);
    checkFits({ users, items, userBlocks: even(users, 0), itemBlocks: even(items, topItemRatings) }, requirements);
  });
}

function refusal(plan) {
  try {
    plan();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
