// The explicit model beside Spark's ALS.
import { join } from "node:path";
import { movieLens, ratingSet } from "../data/sets.js";
import { factorTables, halfstep, secondsBetween } from "../halfstep/command.js";
import { comparison, duration, note, table } from "../harness/findings.js";
import { withScratch } from "../harness/places.js";
import { inTurn, median } from "../harness/repeat.js";
import { python } from "../peers/python.js";

const GRID = { rank: [8, 12], lambda: [0.1, 10], iterations: [10, 20] };
const FIT = { rank: 64, lambda: 0.05, iterations: 10 };
const BESIDE_SPARK = { peer: "Spark", metric: "RMSE" };

export async function* grid({ quick, repeats, sparkRepeats }) {
  const { input, file, label } = movieLens(quick);
  const options = { model: "explicit", split: "mod10", ratios: [60, 20, 20], top: 10, ...GRID };
  const bills = [];
  const inspect = ({ bill, test }) => {
    bills.push(bill);
    return { quality: test.rmse };
  };
  const [ours, spark] = await inTurn(
    [() => halfstep("train", input, options, inspect), () => python("spark", "grid", { file, ...GRID })],
    [repeats(3), sparkRepeats],
  );
  const work = `Grid of 8 on ${label}, text to everyone's top ten, whole process`;
  const theirs = { ...spark, seconds: spark.wholeSeconds };
  yield comparison({ work, ...BESIDE_SPARK, ours, theirs });
  yield note(spark.setup);
  yield stageTimes(`The grid's stages, on ${label}`, bills, ours.seconds);
}

function stageTimes(title, bills, wholeSeconds) {
  const stages = bills[0].stages.map((stage, i) => ({
    ...stage,
    seconds: median(bills.map(({ stages }) => stages[i].seconds)),
  }));
  const rest = stages.reduce((left, { seconds }) => left - seconds, wholeSeconds);
  const rows = stages.map(({ stage, invocations, seconds }) => [stage, invocations, duration(seconds)]);
  return table(title, ["Stage", "Tasks", "Time"], [...rows, ["Starting, publishing and tidying", "", duration(rest)]]);
}

export async function* oneFit({ quick, repeats, sparkRepeats }, size) {
  const data = ratingSet(size, quick);
  const rmse = async (factors) => (await python("quality", "rmse", { ...data, factors })).quality;
  const runHalfstep = () =>
    halfstep("train", data.file, { model: "explicit", split: "none", precompute: 0, ...FIT }, async (summary) => ({
      // From parsed ratings to factors, as Spark's fit is.
      fitSeconds: secondsBetween(summary, "PlanBlocks", "EvaluateTest"),
      quality: await rmse(factorTables(summary, "rating")),
    }));
  const runSpark = () =>
    withScratch(async (folder) => {
      const factors = ["users", "items"].map((side) => join(folder, side));
      return { ...(await python("spark", "fit", { ...data, ...FIT, factors })), quality: await rmse(factors) };
    });
  const [ours, spark] = await inTurn([runHalfstep, runSpark], [repeats(1), sparkRepeats]);

  const work = `One explicit fit, rank ${FIT.rank}, ${FIT.iterations} iterations, ${data.label}`;
  yield comparison({
    work: `${work}, parsed ratings to factors`,
    ...BESIDE_SPARK,
    ours: { ...ours, seconds: ours.fitSeconds },
    theirs: { ...spark, seconds: spark.fitSeconds },
  });
  const theirs = { ...spark, seconds: spark.wholeSeconds };
  yield comparison({ work: `${work}, whole process`, ...BESIDE_SPARK, ours, theirs });
  yield note(spark.setup);
}
