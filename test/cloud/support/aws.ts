import { vi } from "vitest";
import { bytes } from "../../shared/store/contract.js";

/** Calls a JSON API for which the project has no client. The emulator reads the service from the unchecked signature. */
export async function ask(service, target, input, version = "1.1") {
  const reply = await fetch(process.env.AWS_ENDPOINT_URL, {
    method: "POST",
    headers: {
      authorization: `AWS4-HMAC-SHA256 Credential=test/20260101/us-east-1/${service}/aws4_request`,
      "content-type": `application/x-amz-json-${version}`,
      "x-amz-target": target,
    },
    body: JSON.stringify(input),
  });
  if (!reply.ok) throw new Error(`${target} failed: ${await reply.text()}`);
  return reply.json();
}

export const eventually = (check) => vi.waitFor(check, { timeout: 480_000, interval: 500 });

export const upload = (store, files, prefix = "input/") =>
  Promise.all(Object.entries(files).map(([name, text]) => store.put(prefix + name, bytes(text))));
