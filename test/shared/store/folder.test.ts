import { mkdirSync, readdirSync, utimesSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { deletePrefix } from "../../../shared/store/objects.js";
import { openStore } from "../../../shared/store/open.js";
import { scratch } from "../../support/files.js";
import { bytes, storeContract } from "./contract.js";

describe("a folder as a store", () => {
  storeContract(() => openStore(join(scratch(), "not made yet")));

  it("hides a write in progress, but lets one that a killed process left be removed", async () => {
    const folder = scratch({ "work/.new.halfstep-tmp": "", "work/.old.halfstep-tmp": "" });
    utimesSync(join(folder, "work/.old.halfstep-tmp"), 0, 0);
    await deletePrefix(await openStore(folder), "work/");
    expect(readdirSync(join(folder, "work"))).toEqual([".new.halfstep-tmp"]);
  });

  it("holds a conditional write back while another process has the lock, unless that one has died", async () => {
    const folder = scratch();
    const store = await openStore(folder);
    const lock = join(folder, "key.lock.halfstep-tmp");
    mkdirSync(lock);
    const write = store.put("key", bytes("x"), { ifVersion: null });
    await sleep(50);
    expect(await store.list("")).toEqual([]);
    utimesSync(lock, 0, 0);
    await write;
    expect(readdirSync(folder)).toEqual(["key"]);
  });

  it("refuses a key that leads out of the folder", async () => {
    const store = await openStore(join(scratch(), "store"));
    await expect(store.put("../outside", bytes("x"))).rejects.toThrow("leads out of the store");
  });
});
