// These hashes place ids in stored models, so changing one changes the store's format.

const RANGE = 2 ** 32;

/** Combines two 32-bit numbers so that every bit of either affects every bit of the result. */
export function mix(a: number, b: number): number {
  let h = Math.imul(a, 0x9e3779b1) ^ Math.imul(b ^ (b >>> 15), 0x2c1b3c6d);
  h = Math.imul(h ^ (h >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return (h ^ (h >>> 16)) >>> 0;
}

/** FNV-1a over the UTF-16 code units, then mixed. */
export function hashId(id: string): number {
  let h = 0x811c9dc5;
  for (let i = 0; i < id.length; i++) h = Math.imul(h ^ id.charCodeAt(i), 0x01000193);
  return mix(h, id.length);
}

/** A hash as a number strictly between 0 and 1. */
export function uniform(hash: number): number {
  return (hash + 0.5) / RANGE;
}

/** Blocks are ranges of hashes, so users stand in the same overall order whatever the number of blocks. */
export function blockOfHash(hash: number, blocks: number): number {
  return Math.floor((hash * blocks) / RANGE);
}

/** A hash for one kind of random choice. No seed makes it equal to the hash for another. */
export function drawFor(purpose: string, hash: number): number {
  return mix(mix(hash, hashId(purpose)), hash);
}
