import { take } from "../../base/arrays.js";
import { withoutPointZero } from "../values/id-spelling.js";
import { Dictionary } from "./dictionary.js";
import type { CodedStrings, RatingBatch } from "./types.js";

/** Gathers rows into the columns of a batch. */
export class BatchBuilder {
  rows = 0;
  users = new Dictionary();
  items = new Dictionary();
  /** By item code, the first title that the log gives. */
  titles: (string | undefined)[] = [];
  private userCodes = new Uint32Array(0);
  private itemCodes = new Uint32Array(0);
  private values = new Float32Array(0);
  private times = new Float64Array(0);

  constructor(private readonly expectedRows: number) {}

  add(user: number, item: number, value: number, time: number): void {
    if (this.rows === this.values.length) this.resize(Math.max(this.expectedRows, 2 * this.rows + 1));
    const row = this.rows++;
    this.userCodes[row] = user;
    this.itemCodes[row] = item;
    this.values[row] = value;
    this.times[row] = time;
  }

  addTitle(item: number, title: string): void {
    // A slice of a line would keep the whole line in memory.
    if (title !== "") this.titles[item] = Buffer.from(title).toString();
  }

  /** Hands over the rows so far, and starts afresh. */
  finish(withTimes: boolean): RatingBatch {
    const { rows } = this;
    const batch = {
      users: { dictionary: this.users.ids, codes: this.userCodes.subarray(0, rows) },
      items: { dictionary: this.items.ids, codes: this.itemCodes.subarray(0, rows) },
      values: this.values.subarray(0, rows),
      ...(withTimes && { times: this.times.subarray(0, rows) }),
    };
    this.rows = 0;
    this.users = new Dictionary();
    this.items = new Dictionary();
    this.titles = [];
    this.resize(0);
    return batch;
  }

  private resize(length: number): void {
    const moved = <T extends Uint32Array | Float32Array | Float64Array>(from: T, to: T) => {
      to.set(from.subarray(0, this.rows));
      return to;
    };
    this.userCodes = moved(this.userCodes, new Uint32Array(length));
    this.itemCodes = moved(this.itemCodes, new Uint32Array(length));
    this.values = moved(this.values, new Float32Array(length));
    this.times = moved(this.times, new Float64Array(length));
  }
}

/** The same column without the `.0` of whole numbers, so that both spellings of an id become one. */
export function respell({ dictionary, codes }: CodedStrings): CodedStrings {
  const merged = new Dictionary();
  const recoded = Uint32Array.from(dictionary, (id) => merged.codeOf(withoutPointZero(id)));
  return { dictionary: merged.ids, codes: take(recoded, codes) };
}
