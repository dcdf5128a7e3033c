// The fast path: rows of plain numbers go from bytes to points without becoming strings. It only ever takes a row
// exactly as the general path would, and leaves to that path every row about which there is something to say.
import { MAX_ID_LENGTH, MAX_LINE_BYTES } from "../limits.js";
import type { RowTaker } from "../tables/table.js";
import { CR, LF, type Lines } from "../text/lines.js";
import type { ChunkBuilder } from "./chunks.js";
import { scanDecimal } from "./decimal.js";
import type { PointSource } from "./source.js";

const SPACE = 32;
const QUOTE = 34;
const COMMA = 44;
const POINT = 46;
const DELETE = 127;
const SKIP = -1;
const ID = -2;

interface PointFormat {
  dimensions: number;
  /** For each column, the feature that it holds. The label counts as the feature after the last. */
  slots: Int32Array;
  /** The byte after the first column, and after each of the others. */
  firstDelimiter: number;
  delimiter: number;
  point: number;
}

export function scannerFor(source: PointSource, labelled: boolean, builder: ChunkBuilder): RowTaker["scan"] {
  const format = formatOf(source, labelled);
  return format && ((lines, limit) => scan(lines, limit, format, labelled, builder));
}

function formatOf(source: PointSource, labelled: boolean): PointFormat | undefined {
  const { table, dimensions = 0 } = source;
  if (source.form === "libsvm" || table.format !== "text" || source.sparse) return undefined;
  if (source.form === "mllib") {
    const slots = Int32Array.from({ length: dimensions + 1 }, (_, column) => (column === 0 ? dimensions : column - 1));
    return { dimensions, slots, firstDelimiter: COMMA, delimiter: SPACE, point: POINT };
  }
  const { columns, mark } = source;
  if (!mark || columns.sizes.some(Boolean) || !/^[,;|\t \n]$/.test(table.dialect?.delimiter ?? "")) return undefined;
  const delimiter = table.dialect?.delimiter.charCodeAt(0) ?? LF;
  const point = mark === "comma" ? COMMA : POINT;
  const slots = new Int32Array(table.width).fill(SKIP);
  columns.features.forEach((column, feature) => (slots[column] = feature));
  if (labelled && columns.label !== undefined) slots[columns.label] = dimensions;
  if (columns.id !== undefined) slots[columns.id] = ID;
  return point === delimiter ? undefined : { dimensions, slots, firstDelimiter: delimiter, delimiter, point };
}

function scan(lines: Lines, limit: number, format: PointFormat, labelled: boolean, builder: ChunkBuilder): void {
  const { bytes } = lines;
  const { dimensions, slots, firstDelimiter, delimiter, point } = format;
  const numbers = new Float64Array(dimensions + 1);
  const vector = { size: dimensions, values: numbers.subarray(0, dimensions) };
  const last = slots.length - 1;
  const stop = Math.min(limit, lines.lastLineStart());

  while (lines.at < stop) {
    let at = lines.at;
    let id: string | undefined;
    for (let column = 0; ; column++) {
      while (bytes[at] === SPACE) at++;
      const slot = slots[column];
      if (slot >= 0) {
        at = scanDecimal(bytes, at, point, numbers, slot);
        if (at < 0) return;
      } else {
        const start = at;
        while (bytes[at] > SPACE && bytes[at] < DELETE && bytes[at] !== delimiter && bytes[at] !== QUOTE) at++;
        if (at === start || at - start > MAX_ID_LENGTH) return;
        if (slot === ID) id = bytes.toString("latin1", start, at);
      }
      if (column === last) break;
      if (bytes[at++] !== (column === 0 ? firstDelimiter : delimiter)) return;
    }
    while (bytes[at] === SPACE) at++;
    if ((bytes[at] !== LF && bytes[at] !== CR) || at - lines.at > MAX_LINE_BYTES) return;
    builder.add(vector, labelled ? numbers[dimensions] : undefined, id);
    lines.at = at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
    lines.passed++;
  }
}
