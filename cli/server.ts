// The function URL's routes, on a server of this machine.
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server } from "node:http";
import { isIP } from "node:net";
import { hasCode, InputError, messageOf } from "../shared/base/errors.js";
import { MAX_MESSAGE_BYTES, reply, respond, type Response } from "../shared/recommender/query/http.js";
import type { Recommender } from "../shared/recommender/query/types.js";

/** Node's usual 16 KiB would refuse a long list of ids in a query string. */
const MAX_HEADER_BYTES = 2 ** 20;

export const isLoopback = (host: string) => /^(localhost|127(\.\d+){3}|::1)$/i.test(host);

export async function startServer(open: () => Promise<Recommender>, host: string, port: number): Promise<Server> {
  async function answer(request: IncomingMessage): Promise<Response> {
    if (isLoopback(host) && !isPrivateName(request.headers.host)) {
      return reply(403, { error: "this server answers only to localhost and to addresses" });
    }
    const body = await bodyOf(request);
    if (body === undefined) return reply(413, { error: "the request is over 6 MB: send less at a time" });
    const [path, ...query] = (request.url ?? "").split("?");
    return respond({ method: request.method ?? "", path, query: query.join("?"), body }, open);
  }
  const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES }, (request, response) => {
    answer(request).then(
      ({ statusCode, headers, body }) =>
        response.writeHead(statusCode, { ...headers, "content-length": Buffer.byteLength(body) }).end(body),
      // The caller hung up halfway through its request.
      () => response.destroy(),
    );
  });
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const flag = hasCode(error, "EADDRINUSE", "EACCES") ? "--port" : "--host";
    throw new InputError(`cannot serve on port ${port} of ${host} (${messageOf(error)}): choose another ${flag}`);
  }
  return server;
}

/**
 * A web page could point a name of its own at 127.0.0.1, and then read users' histories. It cannot own these names,
 * among which is Docker's host.docker.internal.
 */
function isPrivateName(header = "localhost"): boolean {
  const name = header.replace(/:\d+$/, "").replace(/^\[|\]$/g, "");
  return isIP(name) !== 0 || /(^|\.)localhost$|\.internal$/i.test(name);
}

/** Nothing if it is too long. It is read to its end even so, or the caller might never see the answer. */
async function bodyOf(request: AsyncIterable<Buffer>): Promise<string | undefined> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of request) {
    length += chunk.length;
    if (length <= MAX_MESSAGE_BYTES) chunks.push(chunk);
  }
  return length <= MAX_MESSAGE_BYTES ? Buffer.concat(chunks).toString() : undefined;
}
