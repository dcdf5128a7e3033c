// What every store must do. The folder store is held to it in `npm test`, and S3 in `npm run test:cloud`.
import { createHash } from "node:crypto";
import pMap from "p-map";
import { beforeEach, expect, it } from "vitest";
import { range } from "../../../shared/base/arrays.js";
import { ConditionError, NotFoundError } from "../../../shared/store/store.js";

export const bytes = (text) => new TextEncoder().encode(text);
export const textOf = (object) => new TextDecoder().decode(object.bytes);

export function storeContract(newStore) {
  let store;
  beforeEach(async () => void (store = await newStore()));
  const keysUnder = async (prefix) => (await store.list(prefix)).map(({ key }) => key);

  it.each(["plain", "a/b/c.bin", "with space/and+plus.csv", "données/été 100%.csv", "a&b=c/#1?.txt"])(
    "gives back and lists what was put under %s",
    async (key) => {
      await store.put(key, bytes("hello"));
      const object = await store.get(key);
      expect(textOf(object)).toBe("hello");
      const [info, ...others] = await store.list("");
      expect([info, others]).toMatchObject([{ key, size: 5, version: object.version }, []]);
      expect(Math.abs(info.modified - Date.now())).toBeLessThan(60_000);
    },
  );

  it("writes only the bytes that a view covers, and reads into a buffer that typed arrays can view", async () => {
    await store.put("view", bytes("..12345678..").subarray(2, 10));
    const object = await store.get("view");
    expect([textOf(object), object.bytes.byteOffset % 8]).toEqual(["12345678", 0]);
  });

  it("writes pieces end to end", async () => {
    await store.put("pieces", [bytes("12"), bytes(""), bytes(".345.").subarray(1, 4)]);
    expect(textOf(await store.get("pieces"))).toBe("12345");
  });

  it.each([
    [2, 5, "234"],
    [0, 10, "0123456789"],
    [9, 10, "9"],
    [7, 99, "789"],
    [7, Infinity, "789"],
    [4, 4, ""],
    [0, 0, ""],
    [10, 12, ""],
    [50, 60, ""],
  ])("reads the range from %d to %d as '%s'", async (start, end, expected) => {
    await store.put("digits", bytes("0123456789"));
    const part = await store.get("digits", { range: { start, end } });
    expect([textOf(part), part.version]).toEqual([expected, (await store.get("digits")).version]);
  });

  it("keeps an empty object", async () => {
    await store.put("empty", new Uint8Array(0));
    expect(textOf(await store.get("empty"))).toBe("");
    expect(textOf(await store.get("empty", { range: { start: 0, end: 8 } }))).toBe("");
  });

  it("says that a key is missing, whatever range is asked for, and even where keys lie below it", async () => {
    await store.put("folder/file", bytes("x"));
    for (const key of ["nothing", "folder", "folder/file/below"]) {
      for (const range of [undefined, { start: 0, end: 4 }, { start: 0, end: 0 }]) {
        await expect(store.get(key, { range })).rejects.toThrow(NotFoundError);
      }
    }
  });

  it("refuses to read a version that has been replaced", async () => {
    await store.put("pinned", bytes("first"));
    const { version: ifVersion } = await store.get("pinned");
    expect(textOf(await store.get("pinned", { ifVersion }))).toBe("first");
    await store.put("pinned", bytes("second"));
    for (const range of [undefined, { start: 1, end: 3 }, { start: 0, end: 0 }]) {
      await expect(store.get("pinned", { ifVersion, range })).rejects.toThrow(ConditionError);
    }
  });

  it("writes conditionally only over the version named", async () => {
    await store.put("pointer", bytes("one"), { ifVersion: null });
    await expect(store.put("pointer", bytes("two"), { ifVersion: null })).rejects.toThrow(ConditionError);
    const { version: ifVersion } = await store.get("pointer");
    await store.put("pointer", bytes("two"), { ifVersion });
    await expect(store.put("pointer", bytes("six"), { ifVersion })).rejects.toThrow(ConditionError);
    await expect(store.put("absent", bytes("six"), { ifVersion })).rejects.toThrow(ConditionError);
    expect([textOf(await store.get("pointer")), await keysUnder("")]).toEqual(["two", ["pointer"]]);
  });

  it("lets exactly one of several racing conditional writes win", async () => {
    await store.put("race", bytes("start"));
    const { version: ifVersion } = await store.get("race");
    const results = await Promise.allSettled(range(8).map((n) => store.put("race", bytes(`${n}`), { ifVersion })));
    const winners = results.flatMap(({ status }, n) => (status === "fulfilled" ? [`${n}`] : []));
    expect(winners).toEqual([textOf(await store.get("race"))]);
    expect(results.filter(({ reason }) => reason instanceof ConditionError)).toHaveLength(7);
  });

  it("lists by prefix, in key order", async () => {
    for (const key of ["b/2", "ab", "b/10", "b.txt", "a/z/1", "bc/1"]) await store.put(key, bytes(key));
    expect(await keysUnder("")).toEqual(["a/z/1", "ab", "b.txt", "b/10", "b/2", "bc/1"]);
    expect(await keysUnder("b")).toEqual(["b.txt", "b/10", "b/2", "bc/1"]);
    expect(await keysUnder("b/")).toEqual(["b/10", "b/2"]);
    expect(await keysUnder("b/1")).toEqual(["b/10"]);
    expect(await keysUnder("c/")).toEqual([]);
  });

  it("lists and deletes more keys than fit in one page, passing over those that do not exist", async () => {
    const keys = range(1010).map((n) => `many/${String(n).padStart(4, "0")}`);
    await pMap(keys, (key) => store.put(key, bytes("x")), { concurrency: 8 });
    expect(await keysUnder("many/")).toEqual(keys);
    await store.delete([]);
    await store.delete(["never/there", ...keys.slice(1)]);
    expect(await keysUnder("")).toEqual([keys[0]]);
  });

  it("keeps an object of several parts whole", async () => {
    const large = new Uint8Array(Uint32Array.from({ length: 2 ** 21 + 1000 }, (_, n) => n).buffer);
    const digest = (data) => createHash("sha256").update(data).digest("hex");
    await store.put("large", large);
    expect(digest((await store.get("large")).bytes)).toBe(digest(large));
    const [start, end] = [2 ** 23 - 6, 2 ** 23 + 6];
    const [{ version: ifVersion }] = await store.list("large");
    expect((await store.get("large", { range: { start, end }, ifVersion })).bytes).toEqual(large.slice(start, end));
  });
}
