// pandas writes 31001.0 for 31001 in a column that has gaps. Queries use this too, so it imports nothing.

/** `31001` for `31001.0`, and the reverse. Nothing for an id that is no whole number. */
export function otherSpelling(id: string): string | undefined {
  if (/^\d+\.0$/.test(id)) return id.slice(0, -2);
  return /^\d+$/.test(id) ? `${id}.0` : undefined;
}

export function withoutPointZero(id: string): string {
  return id.endsWith(".0") ? (otherSpelling(id) ?? id) : id;
}

/** The id as `known` spells it. One that it has in neither spelling stays as it is. */
export function spellingAmong(known: { has(id: string): boolean }, id: string): string {
  const other = known.has(id) ? undefined : otherSpelling(id);
  return other !== undefined && known.has(other) ? other : id;
}
