import { keepBest, type Scored } from "../../base/best.js";

/** A list's first entries, continued to `n` with the best of the other rows that pass. */
export function topUp(
  first: Scored[],
  n: number,
  rows: number,
  passes: (row: number) => boolean,
  scoreOf: (row: number) => number,
): Scored[] {
  const listed = new Set(first.map(({ row }) => row));
  const best = keepBest(n - first.length);
  for (let row = 0; row < rows; row++) {
    if (!passes(row)) continue;
    const score = scoreOf(row);
    if (best.wants(score) && !listed.has(row)) best.add({ row, score });
  }
  // Stored scores were summed in float32, and a tie with the last of them may come out a rounding error higher here.
  const ceiling = first.at(-1)?.score ?? Infinity;
  return [...first, ...best.take().map(({ row, score }) => ({ row, score: Math.min(score, ceiling) }))];
}
