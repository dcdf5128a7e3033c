// What the ranker learns from: validation users' candidates, and which of them the users went on to like.
import pMap from "p-map";
import { concat, countBelow, inGroupsOf, range, runningTotals } from "../../base/arrays.js";
import { keepBest } from "../../base/best.js";
import { drawFor, mix } from "../../base/hash.js";
import { includes } from "../../kernel/sparse.js";
import type { RunFiles } from "../../runs/files.js";
import { REQUESTS_AT_ONCE } from "../../store/objects.js";
import { getPack, putPack } from "../../store/pack.js";
import { getBlockModel } from "../als/checkpoint.js";
import { getEvents, type Events } from "../prepare/events.js";
import { getSplitTotals } from "../prepare/plans.js";
import { getPopularity } from "../prepare/popularity.js";
import { TRAIN, VALIDATION } from "../prepare/split.js";
import { trendingScores } from "../prepare/trends.js";
import { BATCH_USERS, candidateFinder, makeBatch } from "../ranker/candidates.js";
import { getKnowledge } from "../ranker/knowledge.js";
import { profileOf } from "../ranker/profile.js";
import { signalsFor } from "../ranker/signals/index.js";
import type { Signal } from "../ranker/signals/signal.js";
import type { Example } from "../ranker/softmax.js";
import { listsFrom, type Winners } from "../tuning/trial.js";
import { getHeldOutUsers, sampleSize, type EvaluationFiles } from "./held-out-users.js";
import { scoreCounts, scoreModel } from "./lists.js";

export interface UserExample extends Example {
  /** How many items the user liked, among the candidates or not. */
  relevant: number;
  /** 0 or 1, by the user. Weights from one fold are scored on the other. */
  fold: number;
}

export interface BlockExamples {
  /** A user as training knew them, and all that they liked in validation: the task of a list that is served tomorrow. */
  lists: UserExample[];
  /** A user just before a validation event, and that event: the task of a list that answers what they just did. */
  next: UserExample[];
  /** For each of `lists`, the NDCG of the alternatives to the blend. */
  ndcgs: { als: Float64Array; popular: Float64Array; trending?: Float64Array };
  signals: Pick<Signal, "name" | "features">[];
}

/** Where few users are validated on, each gives up to this many next events. */
const MAX_NEXT_EVENTS = 8;

interface Question {
  row: number;
  /** The position of the event that is asked for. Absent for a whole list. */
  before?: number;
  liked: Uint32Array;
}

export async function collectExamples(files: EvaluationFiles, winners: Winners, block: number): Promise<BlockExamples> {
  const [knowledge, model, heldOut, events, popularity, totals] = await Promise.all([
    getKnowledge(files, winners, "train"),
    getBlockModel(files, listsFrom(winners), block),
    getHeldOutUsers(files, block, VALIDATION),
    getEvents(files, block),
    getPopularity(files, "train"),
    getSplitTotals(files),
  ]);
  const { k } = files.options;
  const { known, likes, trends } = knowledge;

  const examplesFor = (questions: Question[]) =>
    inGroupsOf(questions, BATCH_USERS).flatMap((some) => {
      const profiles = some.map(({ row, before }) =>
        profileOf(events, row, totals.periods?.train, before === undefined ? TRAIN : VALIDATION, before),
      );
      const candidatesOf = candidateFinder(knowledge, makeBatch(knowledge, profiles));
      return some.map(({ row, liked }, user): UserExample => {
        const { items, features } = candidatesOf(user);
        const hits = range(items.length).filter((place) => includes(liked, items[place]));
        const fold = drawFor("folds", events.hashes[row]) % 2;
        return { features: features.slice(), hits, relevant: liked.length, fold };
      });
    });
  const wanted = sampleSize("auto", VALIDATION, totals.warm.items) / totals.returningUsers.validation;
  const eventsEach = Math.min(MAX_NEXT_EVENTS, Math.max(1, Math.floor(wanted)));
  const nextQuestions = (row: number, user: number) => drawNextEvents(events, row, heldOut.relevant[user], eventsEach);
  return {
    lists: examplesFor(heldOut.rows.map((row, user) => ({ row, liked: heldOut.relevant[user] }))),
    next: trends ? examplesFor(heldOut.rows.flatMap(nextQuestions)) : [],
    ndcgs: {
      als: scoreModel(model, heldOut, popularity, k, false).ndcgs,
      popular: scoreCounts(likes, heldOut, known, k).ndcgs,
      trending: trends && scoreCounts(trendingScores(trends), heldOut, known, k).ndcgs,
    },
    signals: signalsFor(knowledge).map(({ name, features }) => ({ name, features })),
  };
}

/** Some of a user's validation events, each the first there for one of their relevant items. */
function drawNextEvents(events: Events, row: number, relevant: Uint32Array, count: number): Question[] {
  const { offsets, columns, parts, positions, hashes } = events;
  const stream = drawFor("next events", hashes[row]);
  const drawn = keepBest(count);
  for (let i = offsets[row]; i < offsets[row + 1]; i++) {
    const isFirst = i === offsets[row] || columns[i - 1] !== columns[i] || parts[i - 1] !== VALIDATION;
    if (parts[i] !== VALIDATION || !isFirst || !includes(relevant, columns[i])) continue;
    drawn.add({ row: i, score: mix(stream, events.times[i] / 1e6 + countBelow(relevant, columns[i])) });
  }
  return drawn.take().map(({ row: i }) => ({ row, before: positions[i], liked: columns.subarray(i, i + 1) }));
}

/** A pack holds named arrays, not lists of them. */
interface PackedExamples {
  features: Float32Array;
  rest: (Omit<UserExample, "features"> & { size: number })[];
}

type Packed = Omit<BlockExamples, "lists" | "next"> & Record<"lists" | "next", PackedExamples>;

export function putExamples({ store, keys }: RunFiles, block: number, examples: BlockExamples): Promise<void> {
  const packed = (list: UserExample[]): PackedExamples => ({
    features: concat([new Float32Array(), ...list.map(({ features }) => features)]),
    rest: list.map(({ features, ...rest }) => ({ ...rest, size: features.length })),
  });
  return putPack(store, keys.blockExamples(block), {
    ...examples,
    lists: packed(examples.lists),
    next: packed(examples.next),
  });
}

/** Those of all blocks, in the order of their users. */
export async function getExamples({ store, keys }: RunFiles, blocks: number): Promise<BlockExamples> {
  const read = (block: number) => getPack<Packed>(store, keys.blockExamples(block));
  const all = await pMap(range(blocks), read, { concurrency: REQUESTS_AT_ONCE });
  const unpacked = ({ features, rest }: PackedExamples) => {
    const starts = runningTotals(rest.map(({ size }) => size));
    return rest.map((example, i) => ({ ...example, features: features.subarray(starts[i], starts[i + 1]) }));
  };
  const ndcgsOf = (name: keyof Packed["ndcgs"]) => concat(all.flatMap(({ ndcgs }) => ndcgs[name] ?? []));
  return {
    lists: all.flatMap(({ lists }) => unpacked(lists)),
    next: all.flatMap(({ next }) => unpacked(next)),
    ndcgs: { als: ndcgsOf("als"), popular: ndcgsOf("popular"), trending: all[0].ndcgs.trending && ndcgsOf("trending") },
    signals: all[0].signals,
  };
}
