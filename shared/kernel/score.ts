import type { Factors } from "./factors.js";
import { floats, freshKernel, reserve } from "./instance.js";
import { allRows, commonWidth, PANEL, reservePanels, wholePanels } from "./panels.js";

/** The dot product of every query with every candidate, one query after another. */
export function scoreAll(queries: Factors, candidates: Factors): Float32Array {
  const width = commonWidth(queries, candidates);
  const scores = new Float32Array(queries.rows * candidates.rows);
  const kernel = freshKernel();
  const panels = reservePanels(kernel, candidates, candidates.rows);
  panels.fill(allRows(candidates));
  const pitch = wholePanels(candidates.rows);
  const queryPanel = reservePanels(kernel, queries, PANEL);
  const out = reserve(kernel, PANEL * pitch * 4);
  const queryRows = allRows(queries);
  for (let first = 0; first < queries.rows; first += PANEL) {
    const rows = queryRows.subarray(first, first + PANEL);
    queryPanel.fill(rows);
    for (let c = 0; c < pitch; c += PANEL) {
      kernel.scorePanel(out + c * 4, pitch * 4, queryPanel.address, rows.length, panels.address + c * width * 4, width);
    }
    rows.forEach((row, q) => scores.set(floats(kernel, out + q * pitch * 4, candidates.rows), row * candidates.rows));
  }
  return scores;
}
