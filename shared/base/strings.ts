/** Many strings as two typed arrays: their UTF-8 bytes end to end, and where each begins. */
export interface PackedStrings {
  text: Uint8Array;
  offsets: Uint32Array;
}

export function packStrings(strings: readonly string[]): PackedStrings {
  const offsets = new Uint32Array(strings.length + 1);
  for (let i = 0; i < strings.length; i++) offsets[i + 1] = offsets[i] + Buffer.byteLength(strings[i]);
  const text = Buffer.alloc(offsets[strings.length]);
  for (let i = 0; i < strings.length; i++) text.write(strings[i], offsets[i]);
  return { text, offsets };
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function stringAt({ text, offsets }: PackedStrings, index: number): string {
  return asBuffer(text).toString("utf8", offsets[index], offsets[index + 1]);
}

export function unpackStrings({ text, offsets }: PackedStrings): string[] {
  const buffer = asBuffer(text);
  return Array.from({ length: offsets.length - 1 }, (_, i) => buffer.toString("utf8", offsets[i], offsets[i + 1]));
}

const CHUNK_LENGTH = 2 ** 16;

/** Joins many short texts into fewer long ones, which are quicker to write. */
export async function* inChunks(texts: AsyncIterable<string>): AsyncIterable<string> {
  let chunk = "";
  for await (const text of texts) {
    chunk += text;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = "";
  }
  if (chunk) yield chunk;
}
