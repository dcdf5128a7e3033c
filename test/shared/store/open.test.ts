import { expect, it } from "vitest";
import { InputError } from "../../../shared/base/errors.js";
import { openStore } from "../../../shared/store/open.js";

it.each([
  ["s3://bucket", "s3://bucket"],
  ["s3://bucket/", "s3://bucket"],
  ["s3://my.bucket/a b/c//", "s3://my.bucket/a b/c"],
])("spells %s as %s", async (address, location) => {
  expect((await openStore(address)).location).toBe(location);
});

it.each(["s3://", "s3:///prefix", "s3://two words", "gs://bucket", "https://example.com/store"])(
  "refuses %s rather than take it for a folder",
  (address) => expect(openStore(address)).rejects.toThrow(InputError),
);
