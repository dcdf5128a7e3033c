import { Dictionary } from "./dictionary.js";
import type { RatingBatch } from "./types.js";

/** Gathers rows into the columns of a batch. */
export class BatchBuilder {
  rows = 0;
  users = new Dictionary();
  items = new Dictionary();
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
