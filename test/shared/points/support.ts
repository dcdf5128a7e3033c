import { join } from "node:path";
import { range } from "../../../shared/base/arrays.js";
import { clusterRequest } from "../../../shared/points/kmeans/options.js";
import { mix, uniform } from "../../../shared/base/hash.js";
import { denseBatches } from "../../../shared/input/points/chunks.js";
import { planFiles } from "../../../shared/input/points/plan.js";
import { readPoints } from "../../../shared/input/points/read.js";
import { realign } from "../../../shared/input/tables/pieces.js";
import { checkRejects } from "../../../shared/input/tables/rejects.js";
import { regressRequest } from "../../../shared/points/regression/options.js";
import { openStore } from "../../../shared/store/open.js";
import { unpackStrings } from "../../../shared/base/strings.js";
import { scratch } from "../../support/files.js";
import { runJob } from "../../support/workflow.js";

export const fileOf = (content, name = "points.txt") => join(scratch({ [name]: content }), name);
export const asRows = (rows, delimiter = " ") => rows.map((row) => `${row.join(delimiter)}\n`).join("");

/** Seeded draws from the standard normal distribution. */
export function normals(seed) {
  let drawn = 0;
  const next = () => uniform(mix(drawn++, seed));
  return () => Math.sqrt(-2 * Math.log(next())) * Math.cos(2 * Math.PI * next());
}

/** Point i lies around centre `i % k`, with a deviation of 1. */
export function blobs({ points = 600, k = 4, dimensions = 3, apart = 30, seed = 1 } = {}) {
  const normal = normals(seed);
  const centres = range(k).map(() => range(dimensions).map(() => apart * normal()));
  return range(points).map((i) => centres[i % k].map((value) => value + normal()));
}

/** Each row is a label and then its features. */
export function aroundLine({ points = 400, weights = [2, -1, 0.5], intercept = 3, noise = 0.3, seed = 1 } = {}) {
  const normal = normals(seed);
  return range(points).map(() => {
    const features = weights.map(() => normal());
    return [features.reduce((sum, x, i) => sum + x * weights[i], intercept + noise * normal()), ...features];
  });
}

const inputOf = (input) => (Array.isArray(input) ? fileOf(asRows(input)) : input);

/** The input is a location, or rows of numbers. */
export const clusterOf = (input, { store = scratch(), ...options }, meddling) =>
  runJob(store, clusterRequest(inputOf(input), options), meddling);
export const regressionOf = (input, { store = scratch(), ...options } = {}, meddling) =>
  runJob(store, regressRequest(inputOf(input), options), meddling);

export const warningsOf = ({ messages }) =>
  messages.flatMap(({ level, text }) => (level === "warning" ? [text] : [])).join("\n");

export async function collect(iterable) {
  const all = [];
  for await (const one of iterable) all.push(one);
  return all;
}

/** What the readers make of an input, without the workflow. */
export async function readAll(input, { pieceBytes = 2 ** 20, ...rules } = {}) {
  let plan = await planFiles(
    openStore,
    input,
    { labelled: false, maxBadRows: 0, ...rules },
    { pieceBytes, maxTasks: 99 },
  );
  for (;;) {
    const [chunks, reports] = [[], []];
    const keep = async (chunk) => void chunks.push(chunk);
    for (const task of plan.pieces.keys()) reports.push(await readPoints(openStore, plan, task, keep));
    const realigned = realign(plan, reports.flat());
    if (realigned) {
      plan = realigned;
      continue;
    }
    const rejected = checkRejects(plan, reports.flat()).length;
    const width = plan.dimensions ?? Math.max(...chunks.map(({ dimensions }) => dimensions));
    const values = chunks.flatMap((chunk) => [...denseBatches(chunk, width)].flatMap((batch) => [...batch.values]));
    return {
      rows: range(values.length / width).map((row) => values.slice(row * width, (row + 1) * width)),
      labels: chunks.flatMap(({ labels }) => [...labels]),
      ids: chunks.flatMap(({ ids }) => (ids ? unpackStrings(ids) : [])),
      rejected,
      plan,
    };
  }
}
