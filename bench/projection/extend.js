// Carries a measured run of two iterations over to a whole one.

const TOTALS = ["waves", "invocations", "transitions", "taskSeconds", "reads", "writes", "bytesRead", "bytesWritten"];

const mapTotals = (stage, total) => ({ ...stage, ...Object.fromEntries(TOTALS.map((name) => [name, total(name)])) });
const stageOf = ({ stages }, name) => stages.find(({ stage }) => stage === name);

/** `short` with the iterations, the refit and the lists of `full`, a run of fewer users with the same items. */
export function extend(short, full) {
  const stages = short.stages.map((stage) =>
    stage.stage === "Precompute" ? withAllLists(stage, short, full) : withAllWaves(stage, short, full),
  );
  return { ...short, options: full.options, stages };
}

/** A stage runs as many waves as in `full`. Half of those that solve are the refit's, which has more ratings. */
function withAllWaves(stage, { trainShare }, full) {
  const { waves } = stageOf(full, stage.stage);
  const measured = stage.anIteration ?? stage;
  const repeated = mapTotals(stage, (name) => (measured[name] * waves) / measured.waves);
  if (!stage.anIteration) return repeated;
  return {
    ...repeated,
    taskSeconds: (repeated.taskSeconds * (1 + 1 / trainShare)) / 2,
    longestTaskSeconds: stage.longestTaskSeconds / trainShare,
  };
}

/** Computing and writing are those of `full`, in proportion to the users. */
function withAllLists(stage, short, full) {
  const { taskSeconds, bytesWritten, longestTaskSeconds } = stageOf(full, stage.stage);
  const times = short.users / full.users;
  return {
    ...stage,
    taskSeconds: taskSeconds * times,
    bytesWritten: bytesWritten * times,
    longestTaskSeconds: (longestTaskSeconds * times * full.blocks) / short.blocks,
  };
}
