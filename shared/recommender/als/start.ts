import { mix, uniform } from "../../base/hash.js";
import { dotRows, rowOf, zeroFactors, type Factors } from "../../kernel/factors.js";
import type { RunFiles } from "../../runs/files.js";
import { getItemSide } from "./checkpoint.js";
import type { Fit } from "./fit.js";
import { solveSide, type UserRatings } from "./half-iteration.js";
import { MODELS, widthOf } from "./models/index.js";
import type { OtherSide, Terms } from "./models/model.js";
import type { Training } from "./training.js";

/** For more users than this, exact draws would take as long as a half-iteration. */
const MANY_USERS = 1e6;

export async function getStartingItems(files: RunFiles, { startFrom }: Fit): Promise<OtherSide | undefined> {
  return startFrom && getItemSide(files, startFrom);
}

/**
 * The users' first factors: solved against the starting items, if there are any. Users of whom those say nothing get
 * Gaussian directions drawn from the seed and their ids. A row without ratings is zero.
 */
export function startUsers(training: Training, rows: UserRatings & Terms, items?: OtherSide): Factors {
  const { settings, scale, seed } = training;
  const { hashes, offsets } = rows;
  const { length, signed } = MODELS[settings.model].start(scale);
  const factors = items ? solveSide(training, rows, items) : zeroFactors(hashes.length, widthOf(settings));
  const draw = training.users > MANY_USERS ? roughGaussian : exactGaussian;
  for (let row = 0; row < hashes.length; row++) {
    const learnt = items && dotRows(factors, row, factors, row, settings.rank) > 0;
    if (learnt || offsets[row] === offsets[row + 1]) continue;
    const vector = rowOf(factors, row);
    const stream = mix(hashes[row], ~seed);
    let squares = 0;
    for (let k = 0; k < settings.rank; k++) {
      const gaussian = draw(stream, k);
      vector[k] = signed && !settings.nonnegative ? gaussian : Math.abs(gaussian);
      squares += gaussian ** 2;
    }
    for (let k = 0; k < settings.rank; k++) vector[k] *= length / Math.sqrt(squares);
  }
  return factors;
}

/** A stream's k-th draw, by the Box–Muller transform. */
function exactGaussian(stream: number, k: number): number {
  const radius = Math.sqrt(-2 * Math.log(uniform(mix(stream, 2 * k))));
  return radius * Math.cos(2 * Math.PI * uniform(mix(stream, 2 * k + 1)));
}

/** The centred sum of three uniform bytes, which is never zero. Only the direction of a row of these counts. */
function roughGaussian(stream: number, k: number): number {
  const hash = mix(stream, k);
  return (hash & 255) + ((hash >> 8) & 255) + ((hash >> 16) & 255) - 382.5;
}
