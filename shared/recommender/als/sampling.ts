// An item's matrix Σ w·yyᵀ costs k²/2 for each rater, and the gradient of its loss only 2k. So in a large fit, a busy
// item's matrix Ã is estimated from a sample of its raters, while the gradient g at its last factors x₀ is exact. With
// Ãx₀ − g as the right side, a solver then takes a Newton step whose fixed point is still the exact solution.
import { countBelow, range, runningTotals } from "../../base/arrays.js";
import { drawFor, mix, uniform } from "../../base/hash.js";
import { columnsOf } from "../../kernel/sparse.js";
import type { RowSystems } from "../../kernel/systems.js";

/** The users whose hashes are at least `from` and below `to`. They are that `share` of all. */
export interface HashRange {
  from: number;
  to: number;
  share: number;
}

/** Blocks are ranges of hashes too, so a sample lies in few of them, and is the same however many there are. */
export function drawRaters(item: number, half: number, share: number, userShare = 1): HashRange {
  const allHashes = userShare * 2 ** 32;
  const from = uniform(mix(drawFor("raters", item), half)) * (1 - share) * allHashes;
  return { from, to: from + share * allHashes, share };
}

/** Each row's entries whose users are in its range, weighted to stand for all of them, and with no targets. */
export function sampleEntries(systems: RowSystems, userHashes: Uint32Array, ranges: HashRange[]): RowSystems {
  const spans = ranges.map(({ from, to }, row) =>
    [from, to].map((hash) => systems.offsets[row] + countBelow(columnsOf(systems, row), countBelow(userHashes, hash))),
  );
  const offsets = Uint32Array.from(runningTotals(spans.map(([start, end]) => end - start)));
  const columns = new Uint32Array(offsets[ranges.length]);
  const weights = new Float32Array(columns.length);
  for (const row of range(ranges.length)) {
    const [start, end] = spans[row];
    const { share } = ranges[row];
    for (let entry = start, at = offsets[row]; entry < end; entry++, at++) {
      columns[at] = systems.columns[entry];
      weights[at] = (systems.weights ? systems.weights[entry] : 1) / share;
    }
  }
  return { ...systems, offsets, columns, weights, targets: new Float32Array(columns.length) };
}
