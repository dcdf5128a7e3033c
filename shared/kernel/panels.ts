// Rows in the layout that scoring reads: see assembly/score.ts.
import { stride, type Factors } from "./factors.js";
import { floats, reserve, type Kernel } from "./instance.js";

/** Rows in a panel. */
export const PANEL = 32;

export function wholePanels(rows: number): number {
  return Math.ceil(rows / PANEL) * PANEL;
}

export function allRows({ rows }: Factors): Uint32Array {
  const all = new Uint32Array(rows);
  for (let row = 0; row < rows; row++) all[row] = row;
  return all;
}

export function commonWidth(queries: Factors, candidates: Factors): number {
  if (queries.width === candidates.width) return queries.width;
  throw new Error(`Queries of width ${queries.width} cannot score candidates of width ${candidates.width}`);
}

/** Room for so many rows as panels, and a function that fills it with the given rows of `factors`. */
export function reservePanels(kernel: Kernel, { width, values }: Factors, capacity: number) {
  const size = stride(width);
  const address = reserve(kernel, wholePanels(capacity) * width * 4);
  const staging = reserve(kernel, PANEL * size * 4);
  const fill = (rows: Uint32Array) => {
    const staged = floats(kernel, staging, PANEL * size);
    for (let first = 0; first < rows.length; first += PANEL) {
      const count = Math.min(PANEL, rows.length - first);
      for (let place = 0; place < count; place++) {
        const from = rows[first + place] * size;
        staged.set(values.subarray(from, from + size), place * size);
      }
      staged.fill(0, count * size);
      kernel.makePanel(address + first * width * 4, staging, width);
    }
  };
  return { address, fill };
}
