// How many blocks a job needs, and whether its tasks fit. The constants come from the runs in docs/benchmarks.md.
import { InputError } from "../../base/errors.js";
import { count } from "../../base/format.js";
import { stride } from "../../kernel/factors.js";
import { MAX_BLOCKS, MAX_TASK_SECONDS } from "../../runs/options.js";

/** What sets the size of a job's tasks, besides its data. */
export interface TaskRequirements {
  memoryMb: number;
  /** The widest factors that may be trained; 0 where there is no training. */
  width: number;
  /** Whether those are solved exactly. */
  exact: boolean;
  top: number;
  precompute?: number;
}

export interface BlockSize {
  rows: number;
  ratings: number;
}

export interface Shape {
  users: number;
  items: number;
  userBlocks: BlockSize[];
  itemBlocks: BlockSize[];
}

interface Load {
  work: string;
  bytes: number;
  seconds: number;
  remedies: string;
}

/** Of a task's memory, the rest is for Node itself, the cache and garbage. */
const USABLE = 0.7;
/** Well under what one core does, so that estimates of time err on the long side. */
const FLOPS = { solve: 5e9, score: 10e9 };
const BYTES = { merging: 110, solving: 40, id: 250, listEntry: 50 };

/** Beyond these a block gains little from its size, and the job loses parallelism. */
const MAX_RATINGS = { onlyBlock: 1_500_000, block: 4_000_000 };
/** How many times its share of the ratings an item block may get, since they are cut by work. */
const UNEVENNESS = 1.5;

const POWERS_OF_TWO = Array.from({ length: Math.log2(MAX_BLOCKS) + 1 }, (_, power) => 2 ** power);

const usableBytes = ({ memoryMb }: TaskRequirements) => memoryMb * 2 ** 20 * USABLE;
const rowBytes = ({ width }: TaskRequirements) => stride(width) * 4;
const smallEnough = (ratings: number, blocks: number) =>
  ratings / blocks <= (blocks === 1 ? MAX_RATINGS.onlyBlock : MAX_RATINGS.block);
const fitsIn = (requirements: TaskRequirements) => (load: Load) =>
  load.bytes <= usableBytes(requirements) && load.seconds <= MAX_TASK_SECONDS;

/**
 * Into how many slices Convert cuts the users. The data has not been read, so this is the number of blocks for the worst
 * case: that every rating of a block names another row.
 */
export function chooseSlices(ratings: number, requirements: TaskRequirements, asked?: number): number {
  const perRating = Math.max(BYTES.merging + BYTES.id, BYTES.solving + 3 * rowBytes(requirements));
  const enough = (slices: number) =>
    smallEnough(ratings, slices) &&
    (ratings / slices) * perRating * (slices === 1 ? 1 : UNEVENNESS) <= usableBytes(requirements);
  const slices = asked ?? POWERS_OF_TWO.find(enough) ?? MAX_BLOCKS;
  refuseUnfit([merging({ rows: 0, ratings: ratings / slices }, slices)], requirements);
  return slices;
}

/** The fewest blocks, each of whole slices, in which the data fits. Every item block reads all users, so fewer is cheaper. */
export function chooseBlocks(
  data: { ratings: number; users: number; items: number },
  requirements: TaskRequirements,
  slices: number,
) {
  const { ratings, users, items } = data;
  const enough = (blocks: number) => {
    const each = (rows: number, share: number) =>
      Array<BlockSize>(blocks).fill({ rows: rows / blocks, ratings: share / blocks });
    const shape = { users, items, userBlocks: each(users, ratings), itemBlocks: each(items, UNEVENNESS * ratings) };
    return (
      smallEnough(ratings, blocks) &&
      [merging(shape.userBlocks[0], blocks), ...loads(shape, requirements)].every(fitsIn(requirements))
    );
  };
  return POWERS_OF_TWO.find((blocks) => blocks < slices && enough(blocks)) ?? slices;
}

/** Once the blocks are made, and before any training. */
export function checkFits(shape: Shape, requirements: TaskRequirements): void {
  refuseUnfit(loads(shape, requirements), requirements);
}

function merging({ rows, ratings }: BlockSize, blocks: number): Load {
  const work = `merging a block of about ${count(ratings)} ratings`;
  return { work, bytes: ratings * BYTES.merging + rows * BYTES.id, seconds: 0, remedies: moreBlocks(blocks) };
}

/** The heaviest tasks of training and publishing. */
function loads({ users, items, userBlocks, itemBlocks }: Shape, requirements: TaskRequirements): Load[] {
  const { width, exact, top, precompute = Infinity } = requirements;
  if (width === 0) return [];
  const row = rowBytes(requirements);
  const blocks = userBlocks.length;
  const [userBlock, itemBlock] = [userBlocks, itemBlocks].map((sizes) => ({
    rows: Math.max(...sizes.map(({ rows }) => rows)),
    ratings: Math.max(...sizes.map(({ ratings }) => ratings)),
  }));
  const solving = (side: string, { rows, ratings }: BlockSize, others: number): Load => ({
    work: `solving the largest ${side} block`,
    bytes: ratings * BYTES.solving + (3 * Math.min(ratings, others) + 4 * rows) * row,
    seconds:
      (exact ? ratings * width ** 2 + (rows * width ** 3) / 3 : 16 * width * (ratings + rows * width)) / FLOPS.solve,
    remedies: `${moreBlocks(blocks)}, lower --rank`,
  });
  const catalogue = items * (BYTES.id + 4 * row);
  const lists = Math.min(userBlock.rows, precompute / blocks) + itemBlock.rows * Math.min(1, precompute / items);
  return [
    { work: `holding ${count(items)} items`, bytes: catalogue, seconds: 0, remedies: "lower --rank" },
    solving("user", userBlock, items),
    solving("item", itemBlock, users),
    {
      work: "precomputing one block's lists",
      bytes: catalogue + userBlock.rows * (BYTES.id + 3 * row) + lists * Math.min(top, items) * BYTES.listEntry,
      seconds: (lists * items * 2 * width) / FLOPS.score,
      remedies: `pass --precompute N to make lists for only the most active users and items, ${moreBlocks(blocks)}, lower --top`,
    },
  ];
}

function moreBlocks(blocks: number): string {
  return blocks < MAX_BLOCKS ? `raise --blocks above ${blocks}` : "train on less data";
}

function refuseUnfit(all: Load[], requirements: TaskRequirements): void {
  const unfit = all.find((load) => !fitsIn(requirements)(load));
  if (!unfit) return;
  const { work, bytes, seconds, remedies } = unfit;
  throw new InputError(
    seconds > MAX_TASK_SECONDS
      ? `${work} may take ${count(seconds)} s in one task, which should stay within ${MAX_TASK_SECONDS}: ${remedies}`
      : `${work} needs about ${Math.ceil(bytes / USABLE / 2 ** 20)} MB in one task, which has ${requirements.memoryMb}: ${remedies}, or raise --memory`,
  );
}
