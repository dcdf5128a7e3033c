// Factor shards: one block's factors after one half-iteration. Half 0 is the users' start; after it, odd halves
// solve the items and even ones the users, so iteration i ends with halves 2i − 1 and 2i.
import pMap from "p-map";
import { countBelow, range, sum } from "../../base/arrays.js";
import { stride, zeroFactors, type Factors } from "../../kernel/factors.js";
import type { RunFiles } from "../../runs/files.js";
import type { Side } from "../../store/keys.js";
import { REQUESTS_AT_ONCE } from "../../store/objects.js";
import { getPack, putPack } from "../../store/pack.js";
import type { OtherSide } from "./models/model.js";

export interface Shard extends Factors {
  /** YᵀY over the shard's rows, or empty for a model that has no use for it. */
  gram: Float64Array;
  /** How many of its rows have ratings. */
  active: number;
}

/** A side's factors after one half of one fit. */
export interface Half {
  fit: number;
  half: number;
}

const BYTES_IN_FLIGHT = 64 * 2 ** 20;

export const sideOfHalf = (half: number): Side => (half % 2 === 1 ? "items" : "users");
export const halfOf = (iteration: number, side: Side) => 2 * iteration - Number(side === "items");

export function putShard({ store, keys }: RunFiles, { fit, half }: Half, block: number, shard: Shard): Promise<void> {
  return putPack(store, keys.shard(fit, half, block), shard);
}

export function getShard({ store, keys }: RunFiles, { fit, half }: Half, block: number): Promise<Shard> {
  return getPack<Shard>(store, keys.shard(fit, half, block));
}

/** What the block's rows were an iteration before this half, if they have been solved or started before. */
export async function getPrevious(files: RunFiles, { fit, half }: Half, block: number): Promise<Shard | undefined> {
  return half < 2 ? undefined : getShard(files, { fit, half: half - 2 }, block);
}

export function asOtherSide({ gram, active, ...factors }: Shard): OtherSide {
  return { factors, gram, active };
}

/** Reads a side a few shards at a time, and keeps only the rows in `otherRows`, or all of them without it. */
export async function gatherSide(
  files: RunFiles,
  half: Half,
  bounds: number[],
  width: number,
  otherRows?: Uint32Array,
): Promise<OtherSide> {
  const blocks = bounds.length - 1;
  const factors = zeroFactors(otherRows?.length ?? bounds[blocks], width);
  const step = stride(width);
  const shardBytes = (bounds[blocks] / blocks) * step * 4;
  const concurrency = Math.max(1, Math.min(REQUESTS_AT_ONCE, Math.floor(BYTES_IN_FLIGHT / shardBytes)));

  const keep = async (block: number) => {
    const { values, rows, gram, active } = await getShard(files, half, block);
    const [start, end] = bounds.slice(block, block + 2).map((row) => (otherRows ? countBelow(otherRows, row) : row));
    if (!otherRows || end - start === rows) factors.values.set(values, start * step);
    else copyRows(values, otherRows.subarray(start, end), bounds[block], step, factors.values.subarray(start * step));
    return { gram: gram.slice(), active };
  };
  const totals = await pMap(range(blocks), keep, { concurrency });
  const gram = new Float64Array(totals[0].gram.length);
  for (const total of totals) for (let i = 0; i < gram.length; i++) gram[i] += total.gram[i];
  return { factors, gram, active: sum(totals.map(({ active }) => active)) };
}

function copyRows(shard: Float32Array, rows: Uint32Array, firstRow: number, step: number, into: Float32Array): void {
  for (let start = 0, end = 1; start < rows.length; start = end++) {
    while (end < rows.length && rows[end] === rows[end - 1] + 1) end++;
    const from = (rows[start] - firstRow) * step;
    into.set(shard.subarray(from, from + (end - start) * step), start * step);
  }
}
