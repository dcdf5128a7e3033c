// Dot products of a panel of queries with a panel of candidates.
import { Write, tile } from "./tile";
import { roundUpToFour } from "./vectors";

/** A panel holds this many rows, transposed: the first coordinate of each, then the second of each, and so on. */
export const PANEL: usize = 32;
export const PANEL_STEP: usize = PANEL * 4;

export function makePanel(panel: usize, rows: usize, width: usize): void {
  const step = roundUpToFour(width) * 4;
  for (let k: usize = 0; k < width; k++) {
    for (let place: usize = 0; place < PANEL; place += 4) {
      const from = rows + place * step + k * 4;
      const values = f32x4(
        load<f32>(from),
        load<f32>(from + step),
        load<f32>(from + 2 * step),
        load<f32>(from + 3 * step),
      );
      v128.store(panel + k * PANEL_STEP + place * 4, values);
    }
  }
}

/** Scores the first `queryCount` queries, rounded up to four, each to a row of `out`. */
export function scorePanel(
  out: usize,
  pitch: usize,
  queries: usize,
  queryCount: usize,
  candidates: usize,
  width: usize,
): void {
  for (let q: usize = 0; q < queryCount; q += 4) {
    for (let c: usize = 0; c < PANEL_STEP; c += 32) {
      inline.always(
        tile<f32>(out + q * pitch + c, pitch, Write.Replace, queries + q * 4, candidates + c, PANEL_STEP, width),
      );
    }
  }
}
