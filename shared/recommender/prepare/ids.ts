import { range } from "../../base/arrays.js";
import { hashId } from "../../base/hash.js";

/** Ids in the order of their rows: by hash, which owes nothing to the input's order and spreads the busy ones out. */
export interface OrderedIds {
  ids: string[];
  hashes: Uint32Array;
  /** The row of each id as it was given. */
  rows: Uint32Array;
}

export function orderIds(distinct: string[]): OrderedIds {
  const hashes = Uint32Array.from(distinct, hashId);
  const order = range(distinct.length).sort((a, b) => hashes[a] - hashes[b] || (distinct[a] < distinct[b] ? -1 : 1));
  const rows = new Uint32Array(order.length);
  order.forEach((given, row) => (rows[given] = row));
  return { ids: order.map((given) => distinct[given]), hashes: hashes.sort(), rows };
}

/** Numbers ids as they first appear. */
export class Numbering {
  readonly numbers = new Map<string, number>();

  constructor(ids: string[] = []) {
    this.add(ids);
  }

  /** The number of each id. */
  add(ids: string[]): Uint32Array {
    const numbered = new Uint32Array(ids.length);
    for (let i = 0; i < ids.length; i++) {
      const known = this.numbers.get(ids[i]);
      numbered[i] = known ?? this.numbers.size;
      if (known === undefined) this.numbers.set(ids[i], numbered[i]);
    }
    return numbered;
  }

  get ids(): string[] {
    return [...this.numbers.keys()];
  }
}
