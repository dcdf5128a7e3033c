// Using a saved model on new points. The model is its run's summary.
import { InputError } from "../base/errors.js";
import { parseOptions } from "../base/option-types.js";
import { unpackStrings } from "../base/strings.js";
import { denseBatches, type Chunk } from "../input/points/chunks.js";
import { readingOptions } from "../input/points/options.js";
import { planFiles } from "../input/points/plan.js";
import { spread } from "../input/points/points.js";
import { ofSize, readPoints } from "../input/points/read.js";
import { vectorOf } from "../input/points/vectors.js";
import { BadRow } from "../input/tables/cells.js";
import { checkRejects, CORRECT_THE_FILE } from "../input/tables/rejects.js";
import type { PieceReport } from "../input/tables/table.js";
import { absolute } from "../recommender/request.js";
import { readPointer } from "../runs/pointer.js";
import type { Job } from "../runs/state.js";
import { readStatus } from "../runs/status.js";
import { getSummary, type RunSummary } from "../runs/summary.js";
import { ifPresent } from "../store/objects.js";
import { DEFAULT_STORE, openStore } from "../store/open.js";
import type { PointsRead } from "./dataset.js";
import type { PointOptions, ReadOptions } from "./options.js";

export interface ModelSettings {
  /** A folder or an `s3://` address. By default `.halfstep`. */
  store?: string;
  /** By default the job's live run. */
  runId?: string;
}

/** Its numbers, a sparse vector, or either as MLlib prints it. */
export type Point =
  ArrayLike<number> | { size: number; indices: ArrayLike<number>; values: ArrayLike<number> } | string;

/** Which point of a file an answer is for. */
export interface Placed {
  /** Its place among the file's points, from 1. */
  point: number;
  id?: string;
}

type SavedModel = RunSummary & PointsRead & { options: PointOptions };

/** Gives an answer for each of some dense rows. */
export type Answerer<Answer> = (values: Float64Array) => Answer[];

const SIZING = { pieceBytes: 8 * 2 ** 20, maxTasks: 100_000 };

export async function openSaved<Summary extends SavedModel>(job: Job, settings: string | ModelSettings) {
  const { store: location = DEFAULT_STORE, runId: chosen } =
    typeof settings === "string" ? { store: settings } : settings;
  const store = await openStore(location);
  const runId = chosen ?? (await readPointer(store, job))?.live.runId;
  if (runId === undefined) {
    throw new InputError(`${store.location} has no saved model: run \`halfstep ${job}\` first, or name another store`);
  }
  const summary = /^[\w-]+$/.test(runId) ? await ifPresent(getSummary<Summary>(store, runId)) : undefined;
  if (summary?.job === job) return { store, summary };
  const { job: actual, status } = await readStatus(store, runId);
  throw new InputError(`run ${runId} is a ${status} ${actual} run, and a finished ${job} run is needed`);
}

export function answerPoint<Answer>({ features }: SavedModel, point: Point, answer: Answerer<Answer>): Answer {
  const values = new Float64Array(features.dimensions);
  try {
    const isBare = typeof point === "string" && !/^\s*[[(]/.test(point);
    spread(ofSize(vectorOf(isBare ? `[${point}]` : point), features.dimensions), values, 0);
  } catch (error) {
    throw error instanceof BadRow ? new InputError(error.message) : error;
  }
  return answer(values)[0];
}

/** The answers for a file's points, in its order. It is read a piece at a time, and any bad row is an error. */
export async function* answerFile<Answer>(
  { features, options, job }: SavedModel,
  input: string,
  given: ReadOptions,
  answer: Answerer<Answer>,
): AsyncGenerator<Placed & Answer> {
  const chosen = parseOptions(readingOptions, given);
  const earlier = { features: options.features, label: options.label, id: options.id, labelled: job === "regress" };
  const rules = { ...chosen, ...features, zeroBased: chosen.zeroBased ?? options.zeroBased, earlier };
  const plan = await planFiles(openStore, absolute(input), { ...rules, labelled: false, maxBadRows: 0 }, SIZING);
  const pieces = plan.pieces.flat();
  const reports: PieceReport[] = [];
  let point = 0;
  for (const [at, piece] of pieces.entries()) {
    // Beginning where the piece before ended, a piece cannot begin inside a quoted field.
    if (pieces[at - 1]?.table === piece.table) piece.start = reports[at - 1].next;
    const answered: { ids: Chunk["ids"]; answers: Answer[] }[] = [];
    const take = async (chunk: Chunk) => {
      const answers: Answer[][] = [];
      for (const { values } of denseBatches(chunk, features.dimensions)) answers.push(answer(values));
      answered.push({ ids: chunk.ids, answers: answers.flat() });
    };
    reports.push(...(await readPoints(openStore, { ...plan, pieces: [[piece]] }, 0, take)));
    checkRejects({ ...plan, pieces: [pieces.slice(0, at + 1)] }, reports, CORRECT_THE_FILE);
    for (const { ids, answers } of answered) {
      const names = ids && unpackStrings(ids);
      for (const [row, one] of answers.entries()) yield { point: ++point, ...(names && { id: names[row] }), ...one };
    }
  }
}
