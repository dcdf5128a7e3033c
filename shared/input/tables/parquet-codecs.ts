// Decompresses a Parquet page, never to much more than the size that its header gives.
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { CompressionCodec, Compressors } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { decompressPage } from "hyparquet/src/datapage.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { asBuffer } from "../../base/strings.js";
import { MIB } from "../limits.js";
import { ensure, readerOf } from "./parquet-claims.js";

const WRONG_SIZE = "a compressed page disagrees with its header";

/** Node's own decoders stop at a limit, and verify gzip's checksum. */
const BOUNDED: Compressors = {
  ...compressors,
  GZIP: (bytes, size) => gunzipSync(bytes, { maxOutputLength: size }),
  BROTLI: (bytes, size) => brotliDecompressSync(bytes, { maxOutputLength: size }),
};

export function decompress(bytes: Uint8Array, size: number, codec: CompressionCodec): Uint8Array {
  if (size === 0) return new Uint8Array();
  if (codec === "SNAPPY") ensure(readVarInt(readerOf(bytes)) === size, WRONG_SIZE);
  if (codec === "ZSTD") checkZstdFrames(asBuffer(bytes), size);
  return decompressPage(bytes, size, codec, BOUNDED);
}

const ZSTD_MAGIC = 0xfd2fb528;
/** What the reference decoder accepts by default. */
const MAX_WINDOW_BYTES = 128 * MIB;
const REPEATED_BYTE_BLOCK = 1;

/** The decoder allocates whatever a frame's header asks for, and up to 128 KiB for each block (RFC 8878, 3.1.1). */
function checkZstdFrames(bytes: Buffer, size: number): void {
  let blocksLeft = 16 + size / 1024;
  for (let at = 0; at < bytes.length;) {
    ensure(bytes.readUInt32LE(at) === ZSTD_MAGIC, WRONG_SIZE);
    const flags = bytes[at + 4];
    const hasWindow = (flags & 0x20) === 0;
    ensure(!hasWindow || 2 ** (10 + (bytes[at + 5] >> 3)) <= MAX_WINDOW_BYTES, WRONG_SIZE);
    at += 5 + Number(hasWindow) + [0, 1, 2, 4][flags & 3];
    const sizeBytes = [hasWindow ? 0 : 1, 2, 4, 8][flags >> 6];
    ensure(sizeBytes === 0 || bytes.readUIntLE(at, Math.min(sizeBytes, 4)) <= size, WRONG_SIZE);
    at += sizeBytes;
    for (let isLast = false; !isLast;) {
      ensure(blocksLeft-- > 0, WRONG_SIZE);
      const header = bytes.readUIntLE(at, 3);
      isLast = header % 2 === 1;
      at += 3 + (((header >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : header >> 3);
    }
    const hasChecksum = (flags & 4) !== 0;
    if (hasChecksum) at += 4;
  }
}
