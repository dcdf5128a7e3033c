import { mix, uniform } from "../../base/hash.js";
import { rowOf, zeroFactors, type Factors } from "../../kernel/factors.js";
import { MODELS, widthOf } from "./models/index.js";
import type { Trained } from "./scoring.js";

/** The users' first factors: Gaussian directions drawn from the seed and each id. A row without ratings is zero. */
export function startingFactors(
  { settings, scale }: Trained,
  seed: number,
  hashes: Uint32Array,
  offsets: Uint32Array,
): Factors {
  const { length, signed } = MODELS[settings.model].start(scale);
  const factors = zeroFactors(hashes.length, widthOf(settings));
  for (let row = 0; row < hashes.length; row++) {
    if (offsets[row] === offsets[row + 1]) continue;
    const vector = rowOf(factors, row);
    const stream = mix(hashes[row], ~seed);
    let squares = 0;
    for (let k = 0; k < settings.rank; k++) {
      const radius = Math.sqrt(-2 * Math.log(uniform(mix(stream, 2 * k))));
      const gaussian = radius * Math.cos(2 * Math.PI * uniform(mix(stream, 2 * k + 1)));
      vector[k] = signed && !settings.nonnegative ? gaussian : Math.abs(gaussian);
      squares += gaussian ** 2;
    }
    for (let k = 0; k < settings.rank; k++) vector[k] *= length / Math.sqrt(squares);
  }
  return factors;
}
