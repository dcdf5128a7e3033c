// The sums that one SolveUsers task makes for the items with many raters, and the form in which they travel.
import { addTo } from "../../kernel/add.js";
import { pickRows, stride, zeroFactors, type Factors } from "../../kernel/factors.js";
import { addGradients, addRowsToSums } from "../../kernel/index.js";
import type { SharedRoom } from "../../kernel/shared-memory.js";
import { rowLengths } from "../../kernel/sparse.js";
import { countPlace, sumsLength, type RowSystems } from "../../kernel/systems.js";
import { widthOf } from "./models/index.js";
import { drawRaters, sampleEntries } from "./sampling.js";
import type { SpreadTraining } from "./training.js";

/** Some items' sums end to end. Where the task added nothing to an item's matrix, only the rest is there. */
export interface PackedSums {
  sums: Float32Array;
  hasMatrix: Uint8Array;
}

/** Takes a task's blocks one at a time, as a row for each of the items. */
interface Summer {
  add(systems: RowSystems, userHashes: Uint32Array): void;
  /** Completes the sums. */
  finish(): void;
}

/** Where the rest begins. It is even, since shared memory is slow to copy unless aligned to eight bytes. */
const afterMatrix = (width: number) => (countPlace(width) - width) & ~1;

/** `before` has all items' latest factors, if there are any. The sums lie in `room`, where threads can add to them. */
export function sumForItems(
  training: SpreadTraining,
  half: number,
  items: Uint32Array,
  before: Factors | undefined,
  room: SharedRoom,
) {
  const width = widthOf(training.settings);
  const length = sumsLength(width);
  const sums = room.zeros(items.length * length);
  const summer: Summer = training.tasks.sampledRaters
    ? sampledSummer(training, half, items, before ? pickRows(before, items) : zeroFactors(items.length, width), sums)
    : { add: (systems) => addRowsToSums(sums, systems), finish: () => undefined };

  /** Packs the sums of each span of the items, in place. */
  function finish(spans: [start: number, end: number][]): PackedSums[] {
    const hasMatrix = Uint8Array.from(items, (_, place) => Number(sums[place * length + countPlace(width)] > 0));
    summer.finish();
    return spans.map(([start, end]) => {
      let filled = start * length;
      for (let place = start; place < end; place++) {
        const skipped = hasMatrix[place] ? 0 : afterMatrix(width);
        sums.copyWithin(filled, place * length + skipped, (place + 1) * length);
        filled += length - skipped;
      }
      return { sums: sums.subarray(start * length, filled), hasMatrix: hasMatrix.subarray(start, end) };
    });
  }
  return { add: summer.add, finish };
}

/** See sampling.ts. `at` has the items' x₀. */
function sampledSummer(
  { tasks: { sampledRaters = Infinity }, itemCounts, userShare }: SpreadTraining,
  half: number,
  items: Uint32Array,
  at: Factors,
  sums: Float32Array,
): Summer {
  const { width } = at;
  const ranges = Array.from(items, (item) =>
    drawRaters(item, half, Math.min(1, sampledRaters / itemCounts[item]), userShare),
  );
  const gradients = new Float32Array(at.values.length);
  const sampledProducts = new Float32Array(at.values.length);
  const lengths = new Uint32Array(items.length);
  return {
    add(systems, userHashes) {
      const sample = sampleEntries(systems, userHashes, ranges);
      addRowsToSums(sums, sample);
      // With no targets, the gradient is Ãx₀.
      addGradients(sampledProducts, sample, at);
      addGradients(gradients, systems, at);
      addTo(lengths, rowLengths(systems));
    },
    finish() {
      for (let place = 0; place < items.length; place++) {
        const count = place * sumsLength(width) + countPlace(width);
        const row = place * stride(width);
        for (let k = 0; k < width; k++) sums[count - width + k] = sampledProducts[row + k] - gradients[row + k];
        sums[count] = lengths[place];
      }
    },
  };
}

/** The sums of the same items from every task, added up. */
export function totalOfSums(parts: PackedSums[], width: number): Float32Array {
  const length = sumsLength(width);
  const total = new Float32Array(parts[0].hasMatrix.length * length);
  for (const { sums, hasMatrix } of parts) {
    for (let place = 0, read = 0; place < hasMatrix.length; place++) {
      const end = (place + 1) * length;
      for (let at = place * length + (hasMatrix[place] ? 0 : afterMatrix(width)); at < end; at++) {
        total[at] += sums[read++];
      }
    }
  }
  return total;
}
