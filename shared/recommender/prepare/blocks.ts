// Blocks: the ratings of some users. Every iteration reads them, so they are stored in as few as three bytes each.
import { sum } from "../../base/arrays.js";
import type { RunFiles } from "../../runs/files.js";
import type { Side } from "../../store/keys.js";
import { getPack, putPack } from "../../store/pack.js";
import type { Ratings } from "./merge.js";

/** A row a user, and a column an item. */
export interface Block extends Ratings {
  /** The part of the split that each rating is in: a number below 16. */
  parts: Uint8Array;
  /** The hash of each row's id. */
  hashes: Uint32Array;
}

export interface StoredBlock extends Pick<Block, "offsets" | "hashes"> {
  columns: Uint16Array | Uint32Array;
  /** For each rating: its part in the low bits, and above them its place in `levels` if there are those. */
  codes: Uint8Array;
  /** The distinct values where they are few, as stars and clicks are, or else every rating's own. */
  values: { levels: Float32Array } | { each: Float32Array };
}

/** For each side, the row at which each block begins, and last the number of rows. */
export type Bounds = Record<Side, number[]>;

const PART_BITS = 4;
const PART_MASK = 2 ** PART_BITS - 1;
const MOST_LEVELS = 2 ** (8 - PART_BITS);

/** What solving a row costs before its first rating, in ratings. */
const ROW_WORK = 16;
/** How far a heavy row may take a block past its share of the work, before it begins the next block instead. */
const OVERSHOOT = 0.1;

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

export function putUserBlock({ store, keys }: RunFiles, bounds: Bounds, block: number, rows: Block): Promise<void> {
  const { offsets, columns, hashes } = rows;
  const fewItems = bounds.items[bounds.items.length - 1] <= 2 ** 16;
  const stored = { offsets, hashes, columns: fewItems ? new Uint16Array(columns) : columns, ...encodeValues(rows) };
  return putPack(store, keys.block(block), stored satisfies StoredBlock);
}

function encodeValues({ values, parts }: Block): Pick<StoredBlock, "codes" | "values"> {
  const levels: number[] = [];
  const codes = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    let level = 0;
    while (level < levels.length && levels[level] !== value) level++;
    if (level === MOST_LEVELS) return { codes: parts, values: { each: values } };
    if (level === levels.length) levels.push(value);
    codes[i] = (level << PART_BITS) | parts[i];
  }
  return { codes, values: { levels: Float32Array.from(levels) } };
}

export function getStoredBlock({ store, keys }: RunFiles, block: number): Promise<StoredBlock> {
  return getPack<StoredBlock>(store, keys.block(block));
}

function decodeBlock({ offsets, hashes, columns, codes, values: stored }: StoredBlock): Block {
  const rows = { offsets, hashes, columns: columns instanceof Uint16Array ? new Uint32Array(columns) : columns };
  if ("each" in stored) return { ...rows, values: stored.each, parts: codes };
  const { levels } = stored;
  const values = new Float32Array(codes.length);
  const parts = new Uint8Array(codes.length);
  for (let i = 0; i < codes.length; i++) {
    values[i] = levels[codes[i] >> PART_BITS];
    parts[i] = codes[i] & PART_MASK;
  }
  return { ...rows, values, parts };
}

/** What `selectRatings` gives from TRAIN on, for the first `rows`. Every iteration asks for it, so it takes one pass. */
export function selectStored(block: StoredBlock, rows: number, lastPart: number, minValue = -Infinity): Ratings {
  const { offsets, columns, codes, values: stored } = block;
  const hasLevels = "levels" in stored;
  const source = hasLevels ? stored.levels : stored.each;
  const least = Math.fround(minValue);
  const keptOffsets = new Uint32Array(rows + 1);
  const keptColumns = new Uint32Array(offsets[rows]);
  const keptValues = new Float32Array(offsets[rows]);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const end = offsets[row + 1];
    for (let i = offsets[row]; i < end; i++) {
      const column = columns[i];
      const code = codes[i];
      if (i + 1 < end && columns[i + 1] === column && (codes[i + 1] & PART_MASK) <= lastPart) continue;
      const value = source[hasLevels ? code >> PART_BITS : i];
      keptColumns[count] = column;
      keptValues[count] = value;
      count += Number((code & PART_MASK) <= lastPart) & Number(value >= least);
    }
    keptOffsets[row + 1] = count;
  }
  return { offsets: keptOffsets, columns: keptColumns.subarray(0, count), values: keptValues.subarray(0, count) };
}

export async function getBlock(files: RunFiles, block: number): Promise<Block> {
  return decodeBlock(await getStoredBlock(files, block));
}
