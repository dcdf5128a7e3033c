/** Ids that are plain numbers below this are looked up by position. */
export const SMALL_NUMBERS = 2 ** 22;

/** Numbers the distinct ids of a batch in order of appearance, from text, from bytes or from a small number. */
export class Dictionary {
  readonly ids: string[] = [];
  private readonly codes = new Map<string, number>();
  // The two tables below only remember what `codes` answered, so that an id met again needs no string. Both hold code + 1.
  private byNumber = new Int32Array(1024);
  /** Open addressing, two cells a slot: the hash, and the code. */
  private byHash = new Int32Array(2048);
  private hashed = 0;

  codeOf(id: string): number {
    let code = this.codes.get(id);
    if (code === undefined) {
      // A slice of a line would keep the whole line in memory.
      const own = id.length < 13 ? id : Buffer.from(id).toString();
      this.codes.set(own, (code = this.ids.push(own) - 1));
    }
    return code;
  }

  codeOfNumber(id: number): number {
    return ((id < this.byNumber.length && this.byNumber[id]) || this.noteNumber(id)) - 1;
  }

  /** The bytes must be ASCII. */
  codeOfBytes(bytes: Buffer, start: number, end: number): number {
    let hash = 0x811c9dc5 | 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    hash ^= hash >>> 15;
    const slots = this.byHash;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] === hash && spells(bytes, start, end, this.ids[slots[slot + 1] - 1])) return slots[slot + 1] - 1;
    }
    const code = this.codeOf(bytes.toString("latin1", start, end));
    slots[slot] = hash;
    slots[slot + 1] = code + 1;
    if (++this.hashed * 4 > slots.length) this.grow();
    return code;
  }

  private noteNumber(id: number): number {
    if (id >= this.byNumber.length) {
      const longer = new Int32Array(Math.min(2 * id, SMALL_NUMBERS));
      longer.set(this.byNumber);
      this.byNumber = longer;
    }
    return (this.byNumber[id] = this.codeOf(String(id)) + 1);
  }

  private grow(): void {
    const old = this.byHash;
    const slots = (this.byHash = new Int32Array(old.length * 2));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}

export function spells(bytes: Buffer, start: number, end: number, text: string): boolean {
  if (text.length !== end - start) return false;
  for (let at = start; at < end; at++) if (bytes[at] !== text.charCodeAt(at - start)) return false;
  return true;
}
