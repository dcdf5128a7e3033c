// Decompresses a Parquet page, never to more than the size that its header gives.
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { CompressionCodec, Compressors } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { decompressPage } from "hyparquet/src/datapage.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { ZSTDDecoder } from "zstddec";
import { ensure, readerOf } from "./parquet-claims.js";

const zstd = new ZSTDDecoder();

/** These are the formats' reference decoders, which stop at a limit. Those in JavaScript can loop on damaged bytes. */
const BOUNDED: Compressors = {
  ...compressors,
  GZIP: (bytes, size) => gunzipSync(bytes, { maxOutputLength: size }),
  BROTLI: (bytes, size) => brotliDecompressSync(bytes, { maxOutputLength: size }),
  ZSTD: (bytes, size) => zstd.decode(bytes, size),
};

export async function loadCodec(codec: CompressionCodec): Promise<void> {
  if (codec === "ZSTD") await zstd.init();
}

export function decompress(bytes: Uint8Array, size: number, codec: CompressionCodec): Uint8Array {
  if (size === 0) return new Uint8Array();
  if (codec === "SNAPPY") ensure(readVarInt(readerOf(bytes)) === size, "a compressed page disagrees with its header");
  return decompressPage(bytes, size, codec, BOUNDED);
}
