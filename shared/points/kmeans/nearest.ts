// Finds each point's nearest centre, which is nearly all of the work of k-means.
import { rowAt } from "../../input/points/points.js";

/** Above this many centres, the table of distances between them would take too much room. */
const MAX_TABLED = 2048;
/** So that rounding never rules out a centre that is just as near. */
const MARGIN = 1 + 1e-9;

/** Squared. Differences are taken first, since ‖x‖² − 2x·c + ‖c‖² loses its digits far from the origin. */
export function distance(a: Float64Array, aStart: number, b: Float64Array, bStart: number, dimensions: number): number {
  let sum = 0;
  for (let i = 0; i < dimensions; i++) {
    const difference = a[aStart + i] - b[bStart + i];
    sum += difference * difference;
  }
  return sum;
}

export class Centres {
  readonly count: number;
  /** For each centre that has been asked about, its squared distance to every other. */
  private readonly gaps: (Float64Array | undefined)[];
  private readonly rivals: Uint16Array;

  constructor(
    readonly values: Float64Array,
    readonly dimensions: number,
  ) {
    this.count = values.length / dimensions;
    this.gaps = new Array<undefined>(this.count).fill(undefined);
    this.rivals = new Uint16Array(this.count + 3);
  }

  /**
   * Puts each point's nearest centre in `nearest`, the first of those that tie, and gives the squared distances.
   * What `nearest` held is taken as a guess. A centre more than twice as far from the guess as the point is cannot be
   * nearer (Elkan 2003), so good guesses save most of the work, and bad ones change nothing.
   */
  assign(points: Float64Array, nearest: Uint16Array): Float64Array {
    const { values, dimensions, count, rivals } = this;
    const distances = new Float64Array(nearest.length);
    for (let row = 0, start = 0; row < nearest.length; row++, start += dimensions) {
      let best = nearest[row] < count ? nearest[row] : 0;
      let least = distance(points, start, values, best * dimensions, dimensions);
      const found = this.findRivals(best, 4 * MARGIN * least);
      // Four at a time, which keeps the processor's pipelines full.
      for (let at = 0; at < found; at += 4) {
        const a = rivals[at], b = rivals[at + 1], c = rivals[at + 2], d = rivals[at + 3]; // prettier-ignore
        const aStart = a * dimensions, bStart = b * dimensions, cStart = c * dimensions, dStart = d * dimensions; // prettier-ignore
        let toA = 0, toB = 0, toC = 0, toD = 0; // prettier-ignore
        for (let i = 0; i < dimensions; i++) {
          const x = points[start + i];
          const fromA = x - values[aStart + i], fromB = x - values[bStart + i]; // prettier-ignore
          const fromC = x - values[cStart + i], fromD = x - values[dStart + i]; // prettier-ignore
          toA += fromA * fromA;
          toB += fromB * fromB;
          toC += fromC * fromC;
          toD += fromD * fromD;
        }
        const shortest = Math.min(toA, toB, toC, toD);
        const winner = toA === shortest ? a : toB === shortest ? b : toC === shortest ? c : d;
        if (shortest < least || (shortest === least && winner < best)) {
          least = shortest;
          best = winner;
        }
      }
      nearest[row] = best;
      distances[row] = least;
    }
    return distances;
  }

  /** Lists, in order, the other centres within `reach` of one, padded to a multiple of four. Gives their number. */
  private findRivals(centre: number, reach: number): number {
    const { count, rivals } = this;
    const gaps = count > MAX_TABLED ? undefined : (this.gaps[centre] ??= this.gapsFrom(centre));
    let found = 0;
    for (let other = 0; other < count; other++) {
      if (other !== centre && (gaps === undefined || gaps[other] <= reach)) rivals[found++] = other;
    }
    for (let at = found; at % 4 !== 0; at++) rivals[at] = rivals[found - 1];
    return found;
  }

  private gapsFrom(centre: number): Float64Array {
    const { values, dimensions, count } = this;
    const from = rowAt(values, dimensions, centre);
    return new Float64Array(count).map((_, other) => distance(from, 0, values, other * dimensions, dimensions));
  }
}
