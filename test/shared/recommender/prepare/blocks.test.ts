import { expect, it } from "vitest";
import { getBlock, putUserBlock } from "../../../../shared/recommender/prepare/blocks.js";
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
