// What the stack runs: `auto`, and then `auto` again on a little more data.
import { join } from "node:path";
import { copyEarlier } from "../data/ratings.js";
import { ratingSet } from "../data/sets.js";
import { halfstep } from "../halfstep/command.js";
import { meteredRun } from "../halfstep/metered-run.js";
import { duration, figure, table } from "../harness/findings.js";
import { withScratch } from "../harness/places.js";
import { inTurn } from "../harness/repeat.js";

const GROWTH = 1.02;

/** The whole command, with no options. */
export async function* command({ quick, repeats }, size) {
  const { file, label } = ratingSet(size, quick);
  const train = () => halfstep("train", file, {}, ({ test }) => ({ ndcg: test.ndcg }));
  const [{ seconds, peakMb, ndcg, runs }] = await inTurn([train], repeats(1));
  const row = [label, duration(seconds), figure(Math.round(peakMb)), ndcg.toFixed(4), runs];
  yield table("`halfstep train`, whole process", ["Data", "Time", "Peak MB", "NDCG@10", "Runs"], [row]);
}

export async function* secondNight({ quick }, size) {
  const { file, label } = ratingSet(size, quick);
  const rows = await withScratch(async (folder) => {
    const input = join(folder, "ratings.csv");
    const store = join(folder, "store");
    const night = async (name, share, options) => {
      await copyEarlier(file, input, share);
      const { summary, stages } = await meteredRun(input, options, store);
      const seconds = stages.reduce((sum, { taskSeconds }) => sum + taskSeconds, 0);
      return [name, figure(summary.data.ratings), duration(seconds), summary.test.ndcg.toFixed(4)];
    };
    return [
      await night("The first night", 1 / GROWTH, {}),
      await night("The second", 1, {}),
      await night("The second, with `--retune`", 1, { retune: true }),
    ];
  });
  yield table(`Two nights of \`auto\` on ${label}`, ["Run", "Ratings", "Tasks' CPU time", "NDCG@10"], rows);
}
