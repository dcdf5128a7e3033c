import { join } from "node:path";
import { ratingSet } from "../data/sets.js";
import { halfstep, secondsOf } from "../halfstep/command.js";
import { comparison, note } from "../harness/findings.js";
import { measure } from "../harness/measure.js";
import { inProject, withScratch } from "../harness/places.js";
import { inTurn } from "../harness/repeat.js";

export async function* convert({ quick, repeats }, size) {
  const { file, label } = ratingSet(size, quick);
  const runHalfstep = () =>
    halfstep("stats", file, {}, (summary) => ({ seconds: secondsOf(summary, "Convert"), quality: summary.ratings }));
  const runDuckDb = () =>
    withScratch(async (folder) => {
      const args = [inProject("bench/peers/duckdb.js"), file, join(folder, "ratings.parquet")];
      const { output, peakMb } = await measure(process.execPath, args, { sampleMs: 25 });
      return { ...output, peakMb };
    });
  const [ours, theirs] = await inTurn([runHalfstep, runDuckDb], repeats(3));
  const work = `Text to Parquet (the Convert stage), ${label}`;
  yield comparison({ work, peer: "DuckDB", ours, theirs, metric: "rows" });
  yield note(theirs.setup);
}
