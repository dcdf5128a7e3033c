// As much of S3 as queries use: GET of an object or of a range, from a folder, after a delay.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";

/** Any bucket's name leads to the folder. `traffic` counts as the server runs. */
export async function slowS3(folder, delayMs) {
  const traffic = { requests: 0, connections: 0 };
  const kept = new Map();
  /** A run's files never change, but the pointer does. */
  function contentOf(key) {
    if (!kept.has(key) || key.startsWith("live/")) kept.set(key, readFileSync(join(folder, key)));
    return kept.get(key);
  }
  function answer({ url, headers }, response) {
    const bytes = contentOf(new URL(url, "http://s3").pathname.split("/").slice(2).join("/"));
    const [, first = 0, last = Infinity] = /(\d+)-(\d+)/.exec(headers.range ?? "") ?? [];
    const body = bytes.subarray(Number(first), Number(last) + 1);
    response.writeHead(headers.range ? 206 : 200, { "content-length": body.length, etag: '"1"' }).end(body);
  }
  const server = createServer((request, response) => {
    traffic.requests++;
    setTimeout(answer, delayMs, request, response);
  }).on("connection", () => traffic.connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { endpoint: `http://127.0.0.1:${server.address().port}`, traffic, close: () => server.close() };
}
