import type { NumberArray } from "../base/arrays.js";

/** total += values */
export function addTo<T extends NumberArray>(total: T, values: T): T {
  for (let i = 0; i < total.length; i++) total[i] += values[i];
  return total;
}
