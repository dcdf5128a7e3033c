import { PutObjectCommand } from "@aws-sdk/client-s3";
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { InputError } from "../../shared/base/errors.js";
import { openStore } from "../../shared/store/open.js";
import { ATTEMPTS, s3Client } from "../../shared/store/s3-client.js";
import { PART_BYTES } from "../../shared/store/s3.js";
import { ConditionError, NotFoundError } from "../../shared/store/store.js";
import { bytes, storeContract, textOf } from "../shared/store/contract.js";
import { newBucket, unique } from "./support/bucket.js";
import { answer, cutHalfway, faultyProxy, loseReply, pass, refuse } from "./support/proxy.js";

let bucket;
beforeAll(async () => void (bucket = await newBucket()));
const newStore = () => openStore(`s3://${bucket}/${unique("a store/")}`);

describe("S3 as a store", () => {
  storeContract(newStore);

  it("works at the top of a bucket, and keeps prefixes that begin alike apart", async () => {
    const top = await openStore(`s3://${await newBucket()}`);
    await (await openStore(`${top.location}/one`)).put("key", bytes("1"));
    await (await openStore(`${top.location}/one-more`)).put("key", bytes("2"));
    expect(textOf(await top.get("one/key"))).toBe("1");
    expect(await (await openStore(`${top.location}/one/`)).list("")).toHaveLength(1);
  });

  it("leaves out the empty objects that stand for folders in the console", async () => {
    await (await s3Client()).send(new PutObjectCommand({ Bucket: bucket, Key: "console/status/", Body: bytes("") }));
    expect(await (await openStore(`s3://${bucket}/console`)).list("")).toEqual([]);
  });

  it("gives a checksum that follows the bytes, and none for a version that has gone", async () => {
    const store = await newStore();
    await Promise.all(
      Object.entries({ a: "same", b: "same", c: "else" }).map(([key, text]) => store.put(key, bytes(text))),
    );
    const objects = await store.list("");
    const [a, b, c] = await Promise.all(objects.map(({ key, version }) => store.checksum(key, version)));
    expect([typeof a, a === b, a === c]).toEqual(["string", true, false]);
    expect(await store.checksum("a", objects[2].version)).toBeUndefined();
  });

  it("tells a missing bucket from a missing key", async () => {
    const store = await openStore("s3://halfstep-no-such-bucket");
    for (const attempt of [() => store.get("a"), () => store.list(""), () => store.put("a", bytes(""))]) {
      await expect(attempt()).rejects.toMatchObject({
        name: "InputError",
        message: expect.stringContaining("no such bucket"),
      });
    }
  });
});

describe("S3 when requests go wrong", () => {
  const TEXT = "0123456789".repeat(10_000);
  let proxy, store;
  beforeAll(async () => {
    proxy = await faultyProxy(process.env.AWS_ENDPOINT_URL);
    vi.stubEnv("AWS_ENDPOINT_URL", proxy.endpoint);
  });
  afterAll(() => {
    vi.unstubAllEnvs();
    proxy.close();
  });
  beforeEach(async () => {
    proxy.faults = [];
    store = await newStore();
    await store.put("key", bytes(TEXT));
    proxy.seen = [];
  });
  const read = async (options) => textOf(await store.get("key", options));

  it.each([
    ["get", () => read().then((text) => text === TEXT)],
    ["put", () => store.put("key", bytes("new")).then(async () => (await read()) === "new")],
    ["list", () => store.list("").then(({ length }) => length === 1)],
    ["delete", () => store.delete(["key"]).then(async () => (await store.list("")).length === 0)],
  ])("%s waits out throttling and a server error", async (_, worked) => {
    proxy.faults = [refuse(503, "SlowDown"), refuse(500, "InternalError")];
    expect([await worked(), proxy.faults]).toEqual([true, []]);
  });

  it("reads again when a body is cut off halfway", async () => {
    proxy.faults = [cutHalfway, cutHalfway, pass, cutHalfway];
    expect(await read()).toBe(TEXT);
    expect(await read({ range: { start: 3, end: 50_003 } })).toBe(TEXT.slice(3, 50_003));
    expect(proxy.seen).toHaveLength(5);
  });

  it("fails rather than give half a body, and not as bad input", async () => {
    proxy.faults = Array(ATTEMPTS).fill(cutHalfway);
    await expect(read()).rejects.toMatchObject({ name: "Error", message: expect.stringContaining("of 100000 bytes") });
  });

  it("asks again after a 409, and then gets a yes or a no", async () => {
    const { version: ifVersion } = await store.get("key");
    proxy.faults = [refuse(409, "ConditionalRequestConflict")];
    await store.put("key", bytes("mine"), { ifVersion });
    proxy.faults = [refuse(409, "ConditionalRequestConflict")];
    await expect(store.put("key", bytes("stale"), { ifVersion })).rejects.toThrow(ConditionError);
    expect(await read()).toBe("mine");
  });

  it("knows its own conditional write when the reply to it was lost", async () => {
    const { version: ifVersion } = await store.get("key");
    proxy.faults = [loseReply];
    await store.put("key", bytes("mine"), { ifVersion });
    proxy.faults = [loseReply];
    await expect(store.put("key", bytes("stale"), { ifVersion })).rejects.toThrow(ConditionError);
    expect(await read()).toBe("mine");
  });

  it("sends a large object in parts, and repeats only a part that fails", async () => {
    proxy.faults = [pass, refuse(503, "SlowDown")];
    await store.put("key", new Uint8Array(PART_BYTES + 1));
    expect(proxy.seen.filter((request) => request.includes("partNumber"))).toHaveLength(3);
    expect(await store.list("")).toMatchObject([{ size: PART_BYTES + 1 }]);
  });

  it("takes 403 for a missing key only when a listing agrees", async () => {
    const denied = refuse(403, "AccessDenied");
    proxy.faults = [denied];
    await expect(store.get("ke")).rejects.toThrow(NotFoundError);
    proxy.faults = [denied];
    await expect(store.get("key")).rejects.toThrow(InputError);
    proxy.faults = [denied, denied];
    await expect(store.get("ke")).rejects.toThrow(/cannot read s3:.*\/ke: S3 refused/);
  });

  it("reports a key that a successful delete request did not delete", async () => {
    const error = "<Error><Key>key</Key><Code>AccessDenied</Code><Message>Access Denied</Message></Error>";
    proxy.faults = [answer(200, `<DeleteResult>${error}</DeleteResult>`)];
    await expect(store.delete(["key"])).rejects.toThrow("key: Access Denied");
  });
});
