// The files inside a zip archive, found by reading only its directory. Loaded only when one is met.
import yauzl from "yauzl";
import { InputError, messageOf } from "../../base/errors.js";
import { counted } from "../../base/format.js";
import type { OpenStore } from "../../store/store.js";
import { MAX_ZIP_ENTRIES } from "../limits.js";
import { damaged, readRange } from "./bytes.js";
import type { InputFile } from "./input-file.js";

const BLOCK_BYTES = 65_536;
const STORED = 0;
const DEFLATED = 8;

/** Answers the library's many small reads from two blocks: one in the directory, and one at a file's own header. */
class BlockReader extends yauzl.RandomAccessReader {
  storeError: unknown;
  private blocks: { start: number; bytes: Buffer }[] = [];

  constructor(private readonly fetch: (start: number, end: number) => Promise<Buffer>) {
    super();
  }

  override read(into: Buffer, offset: number, length: number, position: number, done: (error: Error | null) => void) {
    this.bytesAt(position, length).then(
      (bytes) => done(bytes.copy(into, offset) === length ? null : new Error("it ends too early")),
      (error: Error) => done((this.storeError = error)),
    );
  }

  private async bytesAt(position: number, length: number): Promise<Buffer> {
    const holding = this.blocks.find(
      ({ start, bytes }) => start <= position && position + length <= start + bytes.length,
    );
    const block = holding ?? { start: position, bytes: await this.fetch(position, position + length + BLOCK_BYTES) };
    this.blocks = [block, ...this.blocks.filter((other) => other !== block).slice(0, 1)];
    return block.bytes.subarray(position - block.start, position - block.start + length);
  }
}

export async function listZip(open: OpenStore, archive: InputFile): Promise<InputFile[]> {
  const reader = new BlockReader((start, end) => readRange(open, archive, start, end));
  const refuse = (cause: string) => new InputError(`${archive.name} ${cause}: unpack it first`);
  const files: InputFile[] = [];
  try {
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, archive.size, { autoClose: false });
    if (zip.entryCount > MAX_ZIP_ENTRIES) throw refuse(`holds more than ${counted(MAX_ZIP_ENTRIES, "file")}`);
    for await (const entry of zip.eachEntry()) {
      if (entry.fileName.endsWith("/")) continue;
      if (entry.isEncrypted()) throw refuse("needs a password");
      if (![STORED, DEFLATED].includes(entry.compressionMethod)) throw refuse("is compressed in an unusual way");
      const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      const deflated = entry.compressionMethod === DEFLATED;
      const member = { start, end: start + entry.compressedSize, deflated, checksum: entry.crc32 };
      files.push({ ...archive, name: `${archive.name}/${entry.fileName.replace(/^\.\//, "")}`, member });
    }
  } catch (error) {
    throw reader.storeError ?? (error instanceof InputError ? error : damaged(archive, messageOf(error)));
  }
  return files.sort((a, b) => (a.name < b.name ? -1 : 1));
}
