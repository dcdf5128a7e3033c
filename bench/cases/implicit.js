// The implicit model beside the `implicit` library.
import { ratingSet } from "../data/sets.js";
import { factorTables, halfstep, secondsBetween, secondsOf } from "../halfstep/command.js";
import { comparison, figure, note } from "../harness/findings.js";
import { measure } from "../harness/measure.js";
import { inProject, withScratch } from "../harness/places.js";
import { inTurn } from "../harness/repeat.js";
import { python } from "../peers/python.js";

/**
 * `implicit` penalises by λ and halfstep by λn₊, so the two minimise the same function only where λ is negligible.
 * It must not be 0, at which halfstep solves every row exactly.
 */
const OBJECTIVE = { lambda: 1e-6, alpha: 1 };
const RANKS = [32, 64, 128];
/** More on the small set, where one takes so little time. */
const ITERATIONS = { "1M": 30, "10M": 10 };
const WARM_UP_ITERATIONS = 2;
const TOP_TEN = { rank: 64, iterations: 5, ...OBJECTIVE };

const usualRepeats = (size) => (size === "1M" ? 3 : 1);

const OPTIONS = { model: "implicit", split: "none" };

/** The mean, not the median, so that pauses for garbage count. */
function perIteration({ iterations, ...rest }) {
  const warm = iterations.slice(WARM_UP_ITERATIONS);
  if (warm.length === 0) throw new Error(`Only ${iterations.length} iterations were timed`);
  return { ...rest, seconds: warm.reduce((sum, seconds) => sum + seconds) / warm.length };
}

const script = (name, ...args) => measure(process.execPath, [inProject("bench/halfstep", name), ...args]);

export async function* iteration({ quick, repeats }, size) {
  const data = ratingSet(size, quick);
  for (const rank of RANKS) {
    const fit = { rank, iterations: ITERATIONS[size], ...OBJECTIVE };
    const train = (iterations, inspect) =>
      halfstep("train", data.file, { ...OPTIONS, ...fit, iterations, precompute: 0 }, async (summary) => ({
        seconds: secondsBetween(summary, "ScheduleTraining", "EvaluateTest"),
        ...(await inspect?.(summary)),
      }));
    const score = async (summary) => {
      const { quality } = await python("quality", "ndcg", { ...data, factors: factorTables(summary, "ranking") });
      return { quality };
    };
    // One task runs many iterations, so those after the warm-up are timed as the difference between two runs.
    const runHalfstep = async () => {
      const warmUp = await train(WARM_UP_ITERATIONS);
      const whole = await train(fit.iterations, score);
      return { ...whole, seconds: (whole.seconds - warmUp.seconds) / (fit.iterations - WARM_UP_ITERATIONS) };
    };
    const runPeer = async () => perIteration(await python("implicit_als", "iterate", { ...data, ...fit }));
    const [ours, theirs] = await inTurn([runHalfstep, runPeer], repeats(usualRepeats(size)));
    const work = `An implicit iteration through the workflow, rank ${rank}, ${data.label}`;
    yield comparison({ work, peer: "`implicit`", ours, theirs, metric: "NDCG@10" });
    if (fit.rank === TOP_TEN.rank) yield note(theirs.setup);
  }
}

export async function* topTen({ quick, repeats }, size) {
  const data = ratingSet(size, quick);
  const runStage = () =>
    halfstep("train", data.file, { ...OPTIONS, ...TOP_TEN, top: 10 }, (summary) => ({
      seconds: secondsOf(summary, "Precompute"),
    }));
  const [theirs, scoring, stage] = await withScratch((arrays) => {
    const runPeer = () => python("implicit_als", "top_ten", { ...data, ...TOP_TEN, arrays });
    const runScoring = async () => {
      const { output, peakMb } = await script("scoring.js", arrays, TOP_TEN.rank);
      return { ...output, peakMb };
    };
    return inTurn([runPeer, runScoring, runStage], repeats(usualRepeats(size)));
  });

  const work = `Top ten for all users, rank ${TOP_TEN.rank}, ${data.label}`;
  const beside = { peer: "`implicit`", theirs };
  const agreement = `${figure(100 * scoring.agreement)}% the same items`;
  yield comparison({ work: `${work}: scoring alone, on the same factors (${agreement})`, ours: scoring, ...beside });
  yield comparison({ work: `${work}: the Precompute stage, with similar items and tables`, ours: stage, ...beside });
  yield note(theirs.setup);
}
