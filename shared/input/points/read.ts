import { counted } from "../../base/format.js";
import type { OpenStore } from "../../store/store.js";
import { BadRow, requireFields, type Cell } from "../tables/cells.js";
import { columnName } from "../tables/columns.js";
import { readTask } from "../tables/plan.js";
import type { PieceReport, RowTaker } from "../tables/table.js";
import { readId } from "../values/ids.js";
import { readNumber } from "../values/numbers.js";
import { ChunkBuilder, type Chunk } from "./chunks.js";
import type { FilePlan } from "./plan.js";
import { MAX_DIMENSIONS, spread, type Vector } from "./points.js";
import { scannerFor } from "./scanner.js";
import type { PointSource } from "./source.js";
import { parseLibsvm, parsePoint, vectorOf } from "./vectors.js";

/** Such as `#N/A` in place of a label, which is no comment. */
const SPREADSHEET_ERROR = /^#(N\/A|[A-Z/0]+[!?])/;

/** Streams a task's points in file order. */
export async function readPoints(
  open: OpenStore,
  plan: FilePlan,
  task: number,
  onChunk: (chunk: Chunk) => Promise<void>,
): Promise<PieceReport[]> {
  const builder = new ChunkBuilder(plan.sources.some(({ sparse }) => sparse));
  const pause = async () => {
    for (const chunk of builder.take()) await onChunk(chunk);
  };
  const reports = await readTask(open, plan, task, (source) => {
    return { ...takerFor(source, plan, builder), scan: scannerFor(source, plan.labelled, builder), pause };
  });
  builder.close();
  await pause();
  return reports;
}

export function ofSize(vector: Vector, size: number): Vector {
  if (vector.size === size) return vector;
  throw new BadRow(`the point has ${counted(vector.size, "feature")} where ${size} are expected`);
}

/** The general path, which defines what a row means. */
function takerFor(source: PointSource, { labelled, dimensions }: FilePlan, builder: ChunkBuilder): RowTaker {
  if (source.form === "columns") return columnTaker(source, labelled, builder);
  const size = dimensions ?? MAX_DIMENSIONS;
  const take = ([cell]: Cell[]) => {
    const line = String(cell);
    if (line[0] === "#" && !SPREADSHEET_ERROR.test(line)) return;
    const { label, vector } = source.form === "libsvm" ? parseLibsvm(line, source.base, size) : parsePoint(line);
    if (source.form === "mllib") ofSize(vector, size);
    // A LIBSVM label is read in any case, or else any one word would pass for a point of zeros.
    const isRead = labelled || (source.form === "libsvm" && vector.size === 0);
    const value = isRead ? readNumber(label, "point", "label") : undefined;
    builder.add(vector, labelled ? value : undefined);
  };
  return { take };
}

function columnTaker(source: PointSource & { form: "columns" }, labelled: boolean, builder: ChunkBuilder): RowTaker {
  const { table, mark, dimensions = 0 } = source;
  const { features, sizes, id } = source.columns;
  const label = labelled ? source.columns.label : undefined;
  const used = [...features, label, id].filter((column) => column !== undefined);
  const needed = Math.max(...used) + 1;
  const roles = features.map((column) => `value of ${columnName(table, column)}`);
  const row = { size: dimensions, values: new Float64Array(dimensions) };

  const joined = (cells: Cell[]): Vector => {
    if (sizes[0] === dimensions) return ofSize(vectorOf(cells[features[0]]), dimensions);
    row.values.fill(0);
    for (let i = 0, at = 0; i < features.length; at += sizes[i++] || 1) {
      const cell = cells[features[i]];
      if (sizes[i] === 0) row.values[at] = readNumber(cell, mark, roles[i]);
      else spread(ofSize(vectorOf(cell), sizes[i]), row.values, at);
    }
    return row;
  };
  const take = (cells: Cell[]) => {
    requireFields(cells, needed, table.width);
    builder.add(
      joined(cells),
      label === undefined ? undefined : readNumber(cells[label], mark, "label"),
      id === undefined ? undefined : readId(cells[id], "point's"),
    );
  };
  return { take, columns: used };
}
