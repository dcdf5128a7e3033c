/** The values that share each key, in order of first appearance. Node 20 lacks `Map.groupBy`. */
export function groupsOf<Value, Key>(values: Value[], keyOf: (value: Value) => Key): Map<Key, Value[]> {
  const groups = new Map<Key, Value[]>();
  for (const value of values) {
    const key = keyOf(value);
    if (!groups.get(key)?.push(value)) groups.set(key, [value]);
  }
  return groups;
}

/** The first of those that occur most often. */
export function commonest(numbers: number[]): number | undefined {
  return [...groupsOf(numbers, Number).values()].sort((a, b) => b.length - a.length)[0]?.[0];
}
