import { expect, it } from "vitest";
import { explain } from "../../../shared/store/s3-client.js";
import { StoreAccessError } from "../../../shared/store/store.js";

const reply = (name, httpStatusCode) => Object.assign(new Error("no"), { name, $metadata: { httpStatusCode } });

it.each([
  ["InvalidObjectState", 403, /archived it. Restore it/],
  ["AccessDenied", 403, /policy.*KMS key.*archived/],
  ["KMS.DisabledException", 400, /KMS key/],
  ["NoSuchBucket", 404, /no such bucket/],
])("%s is a refusal that names the object and the likely cause", (code, status, cause) => {
  const error = explain(reply(code, status), "read", "s3://b/input/a.csv");
  expect(error).toBeInstanceOf(StoreAccessError);
  expect(error).toMatchObject({ name: "InputError", message: expect.stringMatching(cause) });
  expect(error.message).toContain("s3://b/input/a.csv");
});

it("a server's fault is none, so that the task is tried again", () => {
  expect(explain(reply("InternalError", 500), "read", "s3://b/a").name).toBe("Error");
});
