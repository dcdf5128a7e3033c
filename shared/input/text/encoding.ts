import { isUtf8 } from "node:buffer";
import { InputError } from "../../base/errors.js";

/** UTF-8 where a line is valid as such, and Windows-1252 where it is not. */
export const UNMARKED = "unmarked";

/** The text of a line that is not all ASCII, or `undefined` where the bytes make no sense in the encoding. */
export type Decode = (line: Buffer) => string | undefined;

const ALIASES = new Map([
  ["cp932", "shift_jis"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["cp950", "big5"],
  ["latin-1", "latin1"],
  ["utf-8-sig", "utf-8"],
  ["utf16", "utf-16le"],
  ["utf16le", "utf-16le"],
  ["macroman", "macintosh"],
]);

/** A byte-order mark decides the encoding, then the zero bytes of UTF-16, then the option. */
export function detectEncoding(head: Buffer, option?: string): string {
  const asked = option === undefined ? UNMARKED : standardName(option);
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return "utf-8";
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  const start = head.subarray(0, 1000);
  const zeros = [0, 1].map((parity) => start.filter((byte, at) => byte === 0 && at % 2 === parity).length);
  if (Math.abs(zeros[0] - zeros[1]) > start.length / 8) return zeros[0] < zeros[1] ? "utf-16le" : "utf-16be";
  return isWide(asked) && !start.includes(0) ? UNMARKED : asked;
}

function standardName(label: string): string {
  try {
    const { encoding } = new TextDecoder(ALIASES.get(label.toLowerCase()) ?? label);
    if (encoding !== "iso-2022-jp") return encoding;
  } catch {
    // The message below is clearer than the decoder's.
  }
  throw new InputError(`--encoding "${label}" is not supported: try utf-8, gbk, big5, shift_jis or windows-1251`);
}

/** Whether ASCII takes two bytes, so that the file has to become UTF-8 before its lines can be found. */
export function isWide(encoding: string): boolean {
  return encoding.startsWith("utf-16");
}

export async function* toUtf8(chunks: AsyncIterable<Buffer>, encoding: string) {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}

/** `onGuess` is told of each line that is taken to be Windows-1252. */
export function lineDecoder(encoding: string, onGuess?: () => void): Decode {
  if (encoding === "utf-8" || isWide(encoding)) return (line) => (isUtf8(line) ? line.toString() : undefined);
  if (encoding === "windows-1252") return fromWindows1252;
  if (encoding === UNMARKED) {
    return (line) => {
      if (isUtf8(line)) return line.toString();
      if (NOT_WESTERN.test(line.toString("latin1"))) return undefined;
      onGuess?.();
      return fromWindows1252(line);
    };
  }
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (line) => {
    try {
      return decoder.decode(line);
    } catch {
      return undefined;
    }
  };
}

export function undecodable(encoding: string): string {
  const expected = encoding === UNMARKED ? "UTF-8 or Windows-1252" : encoding;
  return `the text is not ${expected}: name its encoding with --encoding (gbk, shift_jis, windows-1251, …)`;
}

/**
 * Western words have an accent here and there. Whole runs of them, or unassigned bytes, mean another script; and the
 * last two patterns are UTF-8's accents and punctuation, in a line that a stray byte has spoiled.
 */
const NOT_WESTERN = /[\x80-\x9f\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]/;

/** Bytes 0x80 to 0x9f, where Windows-1252 differs from Latin-1. Some releases of Node confuse the two. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function fromWindows1252(line: Buffer): string {
  return line.toString("latin1").replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}
