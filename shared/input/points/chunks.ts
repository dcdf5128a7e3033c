// Points as they are kept between passes: a few megabytes at a time, and sparse where the input is.
import { packStrings, type PackedStrings } from "../../base/strings.js";
import { spread, type Vector } from "./points.js";

export interface Chunk {
  rows: number;
  /** The size of its largest vector. Dense vectors are all of this size. */
  dimensions: number;
  values: Float64Array;
  /** The feature of each value, and where each row's values begin. */
  sparse?: { indexes: Uint32Array; offsets: Uint32Array };
  labels: Float64Array;
  ids?: PackedStrings;
}

/** The most values in a chunk, and in a dense batch that is made from one. */
const MAX_VALUES = 2 ** 20;
const MAX_ROWS = 2 ** 16;

export const rowsAtOnce = (dimensions: number) => Math.floor(MAX_VALUES / dimensions);

export class ChunkBuilder {
  private readonly values = new Float64Array(MAX_VALUES);
  private readonly indexes = new Uint32Array(MAX_VALUES);
  private readonly offsets = new Uint32Array(MAX_ROWS + 1);
  private readonly labels = new Float64Array(MAX_ROWS);
  private ids: string[] = [];
  private rows = 0;
  private dimensions = 0;
  private labelled = false;
  private readonly full: Chunk[] = [];

  constructor(private readonly isSparse: boolean) {}

  add(vector: Vector, label?: number, id?: string): void {
    if (this.rows === MAX_ROWS || this.offsets[this.rows] + vector.size > MAX_VALUES) this.close();
    const { values, indexes } = vector;
    let end = this.offsets[this.rows];
    if (this.isSparse) {
      for (let i = 0; i < values.length; i++) {
        if (values[i] === 0) continue;
        this.values[end] = values[i];
        this.indexes[end++] = indexes ? indexes[i] : i;
      }
    } else {
      if (indexes) this.values.fill(0, end, end + vector.size);
      spread(vector, this.values, end);
      end += vector.size;
    }
    this.labelled = label !== undefined;
    this.labels[this.rows] = label ?? 0;
    if (id !== undefined) this.ids.push(id);
    this.dimensions = Math.max(this.dimensions, vector.size);
    this.offsets[++this.rows] = end;
  }

  /** Ends the chunk under way. */
  close(): void {
    const { rows, dimensions, offsets, ids } = this;
    if (rows === 0) return;
    this.full.push({
      rows,
      dimensions,
      values: this.values.slice(0, offsets[rows]),
      sparse: this.isSparse
        ? { indexes: this.indexes.slice(0, offsets[rows]), offsets: offsets.slice(0, rows + 1) }
        : undefined,
      labels: this.labels.slice(0, this.labelled ? rows : 0),
      ids: ids.length > 0 ? packStrings(ids) : undefined,
    });
    this.rows = 0;
    this.ids = [];
  }

  /** The chunks that have been ended since this was last called. */
  take(): Chunk[] {
    return this.full.splice(0);
  }
}

/** The values of the rows from `start` up to `end`: a view of a dense chunk, or a sparse one's spread out. */
export function denseRows({ values, sparse }: Chunk, dimensions: number, start: number, end: number): Float64Array {
  if (!sparse) return values.subarray(start * dimensions, end * dimensions);
  const { indexes, offsets } = sparse;
  const dense = new Float64Array((end - start) * dimensions);
  for (let row = start, at = 0; row < end; row++, at += dimensions) {
    for (let i = offsets[row]; i < offsets[row + 1]; i++) dense[at + indexes[i]] = values[i];
  }
  return dense;
}

/** The whole chunk, in dense batches of bounded size. */
export function* denseBatches(chunk: Chunk, dimensions: number) {
  for (let start = 0; start < chunk.rows; start += rowsAtOnce(dimensions)) {
    const end = Math.min(chunk.rows, start + rowsAtOnce(dimensions));
    yield { start, end, values: denseRows(chunk, dimensions, start, end) };
  }
}
