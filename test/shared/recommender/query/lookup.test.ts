import fc from "fast-check";
import { expect, it } from "vitest";
import { hashId } from "../../../../shared/base/hash.js";
import { orderIds } from "../../../../shared/recommender/prepare/ids.js";
import { readingAhead } from "../../../../shared/recommender/query/export/read-ahead.js";
import { lookUp, putLookup } from "../../../../shared/recommender/model/format/lookup.js";
import { openStore } from "../../../../shared/store/open.js";
import { scratch } from "../../../support/files.js";

async function expectFound(store, present, absent, reader = store) {
  const { ids } = orderIds(present);
  // Bodies hold other ids' hashes, which a careless search would take for headers.
  const bodyOf = (i) => Uint32Array.from({ length: (7 * i) % 11 }, (_, k) => hashId(ids[(i + k) % ids.length]));
  const table = await putLookup(
    store,
    "table",
    ids,
    (i) => bodyOf(i).length,
    (i, body) => body.set(bodyOf(i)),
  );
  for (const [i, id] of ids.entries()) expect(await lookUp(reader, "table", table, id)).toEqual(bodyOf(i));
  for (const id of absent) expect(await lookUp(reader, "table", table, id)).toBeUndefined();
}

it("finds every id's record and no other, directly and when reading ahead", async () => {
  const store = await openStore(scratch());
  const ids = fc.uniqueArray(fc.string({ unit: "grapheme", minLength: 1 }), { maxLength: 40, size: "max" });
  await fc.assert(
    fc.asyncProperty(ids, fc.option(fc.nat(300)), (all, ahead) =>
      expectFound(store, all.slice(5), all.slice(0, 5), ahead === null ? store : readingAhead(store, ahead)),
    ),
  );
});

it("tells apart two ids with the same hash", async () => {
  const byHash = new Map();
  let id = "";
  for (let i = 0; !byHash.has(hashId((id = `user-${i}`))); i++) byHash.set(hashId(id), id);
  const [twin, store] = [byHash.get(hashId(id)), await openStore(scratch())];
  await expectFound(store, [id, twin, "other"], []);
  await expectFound(store, [id, "other"], [twin]);
});
