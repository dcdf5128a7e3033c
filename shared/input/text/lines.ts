import { MAX_LINE_BYTES, MIB } from "../limits.js";
import type { Decode } from "./encoding.js";

export const LF = 10;
export const CR = 13;

/** How far past the start of a row a window must reach for the row to be read as in one pass. */
export const LOOKAHEAD_BYTES = MAX_LINE_BYTES + 3;

export const LINE_TOO_LONG = `the line is longer than ${MAX_LINE_BYTES / MIB} MiB: is this a table with a row a line?`;

export interface Line {
  text: string;
  /** False where `text` is only a stand-in for bytes that the encoding does not allow. */
  decoded: boolean;
  /** Where the next line begins. */
  next: number;
}

/** A cursor over the lines of a window of bytes. LF, CRLF and CR each end a line. */
export class Lines {
  /** Where the next line begins. */
  at = 0;
  /** How many lines lie behind. */
  passed = 0;
  private ahead: Line[] = [];

  constructor(
    readonly bytes: Buffer,
    private readonly decode: Decode,
  ) {}

  /** The line that many ahead, unless it lies past the end or takes the row over the length limit. */
  peek(distance: number): Line | undefined {
    while (this.ahead.length <= distance) {
      const line = this.lineAt(this.ahead.at(-1)?.next ?? this.at);
      if (!line) return undefined;
      this.ahead.push(line);
    }
    return this.ahead[distance];
  }

  /** Moves past lines that have been peeked at. */
  advance(count: number): void {
    this.at = this.ahead[count - 1].next;
    this.passed += count;
    this.ahead = [];
  }

  /** Where the last line begins. Scanners stop there, and so never read past the end, which would slow them for good. */
  lastLineStart(): number {
    let start = this.bytes.length - 1;
    while (start > this.at && this.bytes[start - 1] !== LF && this.bytes[start - 1] !== CR) start--;
    return start;
  }

  private lineAt(start: number): Line | undefined {
    const { bytes } = this;
    const stop = Math.min(bytes.length, this.at + MAX_LINE_BYTES + 1);
    let end = start;
    let bits = 0;
    for (; end < stop && bytes[end] !== LF && bytes[end] !== CR; end++) bits |= bytes[end];
    if (start >= bytes.length || end - this.at > MAX_LINE_BYTES) return undefined;
    const next = Math.min(bytes.length, end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1));
    // A byte-order mark may begin any line, since files get joined end to end.
    const text = bits < 0x80 ? bytes.toString("latin1", start, end) : this.decode(bytes.subarray(start, end));
    if (text === undefined) return { text: bytes.toString("latin1", start, end), decoded: false, next };
    return { text: text.startsWith("\ufeff") ? text.slice(1) : text, decoded: true, next };
  }
}
