import { createHash } from "node:crypto";
import { writeFile } from "node:fs/promises";
import type { ReadableStream } from "node:stream/web";
import { messageOf } from "../../../base/errors.js";

/** `total` is absent where the server does not say. */
export type OnProgress = (received: number, total?: number) => void;

/** Saves what is at an address, and returns its MD5. Node's `fetch` gives up by itself on a server that falls silent. */
export async function fetchToFile(url: string, path: string, onProgress?: OnProgress): Promise<string> {
  const response = await request(url);
  const total = Number(response.headers.get("content-length")) || undefined;
  const hash = createHash("md5");
  async function* counted() {
    let received = 0;
    try {
      for await (const chunk of (response.body as ReadableStream<Uint8Array> | null) ?? []) {
        hash.update(chunk);
        onProgress?.((received += chunk.length), total);
        yield chunk;
      }
    } catch (error) {
      throw failure(url, error);
    }
  }
  await writeFile(path, counted());
  return hash.digest("hex");
}

/** The hash in a checksum file, in the style of either `md5sum` or BSD's `md5`. */
export async function fetchChecksum(url: string): Promise<string> {
  const hash = /\b[0-9a-f]{32}\b/i.exec(await (await request(url)).text());
  if (!hash) throw new Error(`${url} holds no MD5 checksum, so the download cannot be verified`);
  return hash[0].toLowerCase();
}

async function request(url: string): Promise<Response> {
  const response = await fetch(url).catch((error: unknown) => {
    throw failure(url, error);
  });
  if (response.ok) return response;
  await response.body?.cancel();
  throw failure(url, `the server answered ${response.status} ${response.statusText}`);
}

function failure(url: string, error: unknown): Error {
  const cause = messageOf((error instanceof Error && error.cause) || error) || "no connection";
  return new Error(
    `could not fetch ${url} (${cause}). Try again, or fetch the zip another way: train reads it as it is`,
  );
}
