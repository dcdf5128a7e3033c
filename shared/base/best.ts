export interface Scored {
  row: number;
  score: number;
}

/** Keeps the `n` highest scores that it is offered. Among equals the first offered wins, as in the kernel. */
export function keepBest<T extends Scored = Scored>(n: number) {
  let entries: T[] = [];
  let least = -Infinity;
  function take(): T[] {
    entries = entries.sort((a, b) => b.score - a.score).slice(0, n);
    if (entries.length === n) least = entries[n - 1].score;
    return entries;
  }
  return {
    /** Spares the caller from making an entry, or looking further, for a score that is too low. */
    wants: (score: number) => score > least,
    add(entry: T): void {
      if (entries.push(entry) >= 2 * n) take();
    },
    take,
  };
}
