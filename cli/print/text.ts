import { createRequire } from "node:module";

/** Latin letters, dashes and quotes, each of which takes one column. */
const ONE_COLUMN_EACH = /^[ -¬®-˿‐-‧]*$/;

// Loading string-width would be a large part of a query's time, so it waits for text that needs it, where Node allows.
const loadedEarly = process.features.require_module ? undefined : await import("string-width");

function displayWidth(text: string): number {
  if (ONE_COLUMN_EACH.test(text)) return text.length;
  const library = loadedEarly ?? (createRequire(import.meta.url)("string-width") as typeof import("string-width"));
  return library.default(text);
}

/** Titles and ids come from files, and must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

/** Lines in aligned columns: text to the left, and to the right where a column's letter in `align` is `r`. */
export function table(rows: string[][], align = ""): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, displayWidth(cell))));
  function pad(cell: string, column: number): string {
    const spaces = " ".repeat(widths[column] - displayWidth(cell));
    return align[column] === "r" ? spaces + cell : cell + spaces;
  }
  return cells.map((row) => `  ${row.map(pad).join("  ")}`.trimEnd());
}
