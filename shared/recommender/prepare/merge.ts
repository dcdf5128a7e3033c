import { countBelow, groupBy, take } from "../../base/arrays.js";
import { InputError } from "../../base/errors.js";
import type { SparseRows } from "../../kernel/systems.js";

export const DUPLICATE_RULES = ["latest", "first", "sum", "mean", "max"] as const;
export type DuplicateRule = (typeof DUPLICATE_RULES)[number];

/** Ratings in the input's order, with users and items as row numbers. */
export interface NumberedRatings {
  users: Uint32Array;
  items: Uint32Array;
  values: Float32Array;
  times?: Float64Array;
}

export interface Ratings extends SparseRows {
  values: Float32Array;
}

/** A row a user, a column an item, and at most one rating for each pair. */
export interface UserRatings extends Ratings {
  times?: Float64Array;
}

/** Where times are equal or absent, the later row of the input counts as the later rating. */
export function mergeRatings(
  { users, items, values, times }: NumberedRatings,
  size: { users: number; items: number },
  rule: DuplicateRule,
): UserRatings {
  const byItem = groupBy(items, size.items).order;
  const byUser = groupBy(take(users, byItem), size.users);
  const order = take(byItem, byUser.order);

  const offsets = new Uint32Array(size.users + 1);
  const kept = new Uint32Array(order.length);
  const merged = new Float32Array(order.length);
  let count = 0;
  for (let user = 0; user < size.users; user++) {
    const last = byUser.offsets[user + 1];
    for (let start = byUser.offsets[user], end = start + 1; start < last; start = end++) {
      while (end < last && items[order[end]] === items[order[start]]) end++;
      if (end === start + 1) {
        kept[count] = order[start];
        merged[count] = values[order[start]];
      } else [kept[count], merged[count]] = mergeRepeats(order.subarray(start, end), values, times, rule);
      count++;
    }
    offsets[user + 1] = count;
  }
  const rows = kept.subarray(0, count);
  return { offsets, columns: take(items, rows), values: merged.subarray(0, count), times: times && take(times, rows) };
}

/** The row whose time stands for a pair's duplicates, and their merged value. */
function mergeRepeats(rows: Uint32Array, values: Float32Array, times: Float64Array | undefined, rule: DuplicateRule) {
  let first = rows[0];
  let latest = rows[0];
  let total = 0;
  let max = -Infinity;
  for (const row of rows) {
    if (times && times[row] < times[first]) first = row;
    if (!times || times[row] >= times[latest]) latest = row;
    total += values[row];
    max = Math.max(max, values[row]);
  }
  const value = { latest: values[latest], first: values[first], sum: total, mean: total / rows.length, max }[rule];
  return [rule === "first" ? first : latest, value];
}

/** Up to here, the squares and products of training stay well within float32. */
const MAX_VALUE = 1e15;

export function checkMagnitudes({ offsets, columns, values }: UserRatings, userIds: string[], itemIds: string[]): void {
  for (let i = 0; i < values.length; i++) {
    if (Math.abs(values[i]) <= MAX_VALUE) continue;
    const pair = `user "${userIds[countBelow(offsets, i + 1) - 1]}" and item "${itemIds[columns[i]]}"`;
    throw new InputError(
      `the value for ${pair} is beyond ${MAX_VALUE.toExponential()}: rescale the values, or check --columns`,
    );
  }
}
