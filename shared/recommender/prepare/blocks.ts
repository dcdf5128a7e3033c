// Blocks: the ratings of some users, or of some items, in the shape that a solve task needs.
import pMap from "p-map";
import { compact, concat, countBelow, groupBy, range, rowOfEach, sum, take } from "../../base/arrays.js";
import type { RunFiles } from "../../runs/files.js";
import type { Side } from "../../store/keys.js";
import { REQUESTS_AT_ONCE } from "../../store/objects.js";
import { getPack, pack, putPack, unpack } from "../../store/pack.js";
import { getSection, putSections } from "../../store/sections.js";
import type { Ratings } from "./merge.js";

export interface Block extends Ratings {
  /** The part of the split that each rating is in. */
  parts: Uint8Array;
  /** The rows of the other side that the block refers to, ascending. Its columns are positions in this list. */
  otherRows: Uint32Array;
  /** The hash of each row's id. */
  hashes: Uint32Array;
}

/** For each side, the row at which each block begins, and last the number of rows. */
export type Bounds = Record<Side, number[]>;

/** One user block's ratings of one item block, in the order of their users. */
interface Shuffled {
  users: Uint32Array;
  items: Uint32Array;
  values: Float32Array;
  parts: Uint8Array;
}

/** What solving a row costs before its first rating, in ratings. */
const ROW_WORK = 16;
/** How far a heavy row may take a block past its share of the work, before it begins the next block instead. */
const OVERSHOOT = 0.1;

export const opposite = (side: Side): Side => (side === "users" ? "items" : "users");
const rowCount = (bounds: Bounds, side: Side) => bounds[side][bounds[side].length - 1];

/** Cuts rows into blocks of similar work. After a very heavy row, the work that is left is shared out anew. */
export function balancedBounds(counts: Uint32Array, blocks: number): number[] {
  const bounds = [0];
  let left = sum(counts) + ROW_WORK * counts.length;
  for (let row = 0; bounds.length < blocks; bounds.push(row)) {
    const share = left / (blocks - bounds.length + 1);
    let work = 0;
    const fits = (more: number) => work === 0 || work + more <= share + Math.min(more / 2, OVERSHOOT * share);
    while (row < counts.length && fits(counts[row] + ROW_WORK)) work += counts[row++] + ROW_WORK;
    left -= work;
  }
  return [...bounds, counts.length];
}

export function getBlock({ store, keys }: RunFiles, side: Side, block: number): Promise<Block> {
  return getPack<Block>(store, keys.block(side, block));
}

/** Writes a user block, whose columns are item rows, and sends its ratings on to the item blocks. */
export async function putUserBlock(files: RunFiles, bounds: Bounds, block: number, rows: Omit<Block, "otherRows">) {
  const { offsets, columns: items, values, parts, hashes } = rows;
  const { distinct: otherRows, codes: columns } = compact(items, rowCount(bounds, "items"));
  await putPack(files.store, files.keys.block("users", block), { offsets, columns, values, parts, otherRows, hashes });

  const users = rowOfEach(offsets, bounds.users[block]);
  const blocks = bounds.items.length - 1;
  const itemBlocks = otherRows.map((item) => countBelow(bounds.items, item + 1) - 1);
  const groups = groupBy(take(itemBlocks, columns), blocks);
  const sections = range(blocks).map((to) => {
    const order = groups.order.subarray(groups.offsets[to], groups.offsets[to + 1]);
    const picked = { users: take(users, order), items: take(items, order) };
    return pack({ ...picked, values: take(values, order), parts: take(parts, order) } satisfies Shuffled);
  });
  await putSections(files.store, files.keys.shuffledRatings(block), sections);
}

/** Gathers an item block's ratings from all user blocks, and writes it. */
export async function putItemBlock({ store, keys }: RunFiles, bounds: Bounds, block: number, itemHashes: Uint32Array) {
  const sections = await pMap(
    range(bounds.users.length - 1),
    async (from) => unpack<Shuffled>(await getSection(store, keys.shuffledRatings(from), block)),
    { concurrency: REQUESTS_AT_ONCE },
  );
  const joined = <K extends keyof Shuffled>(field: K) => concat(sections.map((section) => section[field]));
  const [first, end] = bounds.items.slice(block, block + 2);
  const rows = joined("items");
  for (let i = 0; i < rows.length; i++) rows[i] -= first;
  const { offsets, order } = groupBy(rows, end - first);
  const { distinct: otherRows, codes } = compact(joined("users"), rowCount(bounds, "users"));
  await putPack(store, keys.block("items", block), {
    offsets,
    columns: take(codes, order),
    values: take(joined("values"), order),
    parts: take(joined("parts"), order),
    otherRows: otherRows,
    hashes: itemHashes.subarray(first, end),
  } satisfies Block);
}

/** The same block with its columns as rows of the other side, rather than positions among its `otherRows`. */
export function withFullColumns(block: Block): Block {
  return { ...block, columns: take(block.otherRows, block.columns) };
}
