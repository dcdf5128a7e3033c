import fc from "fast-check";
import { expect, it } from "vitest";
import { runningTotals } from "../../../../shared/base/arrays.js";
import { getBlock, getStoredBlock, putUserBlock, selectStored } from "../../../../shared/recommender/prepare/blocks.js";
import { selectRatings } from "../../../../shared/recommender/prepare/select.js";
import { runKeys } from "../../../../shared/store/keys.js";
import { openStore } from "../../../../shared/store/open.js";
import { scratch } from "../../../support/files.js";

const RATINGS = 1000;

it.each([
  [16, 2 ** 16, 3],
  [17, 2 ** 16, 7],
  [1, 2 ** 16 + 1, 5],
])(
  "a block of %d distinct values and %d items comes back whole from %d bytes a rating",
  async (levels, items, bytes) => {
    const files = { store: await openStore(scratch()), keys: runKeys("a") };
    const block = {
      offsets: Uint32Array.of(0, RATINGS),
      hashes: Uint32Array.of(7),
      columns: Uint32Array.from({ length: RATINGS }, (_, i) => items - RATINGS + i),
      values: Float32Array.from({ length: RATINGS }, (_, i) => (i % levels) / 3 - 2),
      parts: Uint8Array.from({ length: RATINGS }, (_, i) => (7 * i) % 16),
    };
    await putUserBlock(files, { users: [0, 1], items: [0, items] }, 0, block);
    expect(await getBlock(files, 0)).toEqual(block);
    const [{ size }] = await files.store.list(files.keys.blocks);
    expect(Math.floor(size / RATINGS)).toBe(bytes);
  },
);

it("selects the same ratings from a block as it is stored and as it is decoded", async () => {
  const files = { store: await openStore(scratch()), keys: runKeys("a") };
  const entry = fc.record({ column: fc.nat(5), part: fc.nat(2), value: fc.nat(20) });
  const users = fc.array(fc.uniqueArray(entry, { selector: ({ column, part }) => `${column} ${part}` }));
  const property = fc.asyncProperty(users, fc.nat(2), fc.nat(10), async (rows, lastPart, minValue) => {
    const entries = rows.flatMap((row) => row.toSorted((a, b) => a.column - b.column || a.part - b.part));
    const block = {
      offsets: Uint32Array.from(runningTotals(rows.map(({ length }) => length))),
      hashes: new Uint32Array(rows.length),
      columns: Uint32Array.from(entries, ({ column }) => column),
      values: Float32Array.from(entries, ({ value }) => value),
      parts: Uint8Array.from(entries, ({ part }) => part),
    };
    await putUserBlock(files, { users: [0, rows.length], items: [0, 6] }, 0, block);
    const selected = selectStored(await getStoredBlock(files, 0), rows.length, lastPart, minValue);
    expect(selected).toEqual(selectRatings(block, 0, lastPart, minValue));
  });
  await fc.assert(property, { numRuns: 50 });
});
