// Each point's cluster, as the Parquet table `clusters`.
import { shortFloat } from "../../base/format.js";
import { unpackStrings } from "../../base/strings.js";
import { denseBatches, type Chunk } from "../../input/points/chunks.js";
import { putTable } from "../../recommender/prepare/tables.js";
import type { RunFiles } from "../../runs/files.js";
import { runKeys } from "../../store/keys.js";
import type { Column } from "../../store/parquet/columns.js";
import type { Store } from "../../store/store.js";
import type { Placed } from "../saved.js";
import type { Centres } from "./nearest.js";

const CLUSTERS_TABLE = "clusters";

export interface Assignment {
  /** The nearest centre's place among the centres, from 0. */
  cluster: number;
  distance: number;
}

/** `first` is the place of the chunk's first point, from 0. The table counts from 1. */
export function putMembers(
  files: RunFiles,
  part: number,
  first: number,
  chunk: Chunk & { hints: Uint16Array },
  centres: Centres,
): Promise<void> {
  const distances = new Float32Array(chunk.rows);
  for (const { start, end, values } of denseBatches(chunk, centres.dimensions)) {
    distances.set(centres.assign(values, chunk.hints.subarray(start, end)).map(Math.sqrt), start);
  }
  const rows = new Uint32Array(chunk.rows).map((_, row) => row);
  const ids: Column[] = chunk.ids
    ? [{ name: "id", type: "string", dictionary: unpackStrings(chunk.ids), codes: rows }]
    : [];
  return putTable(files, CLUSTERS_TABLE, part, [
    { name: "point", type: "int", values: rows.map((row) => first + row + 1) },
    ...ids,
    { name: "cluster", type: "int", values: new Uint32Array(chunk.hints) },
    { name: "distance", type: "float", values: distances },
  ]);
}

export async function* getMembers(store: Store, runId: string): AsyncGenerator<Placed & Assignment> {
  const { parquetReadObjects } = await import("hyparquet");
  for (const { key } of await store.list(runKeys(runId).tableFolder(CLUSTERS_TABLE))) {
    const file = new Uint8Array((await store.get(key)).bytes).buffer;
    const rows = (await parquetReadObjects({ file })) as (Placed & Assignment)[];
    for (const row of rows) yield { ...row, distance: shortFloat(row.distance) };
  }
}
