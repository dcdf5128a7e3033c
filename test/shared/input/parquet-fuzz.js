// Reads Parquet files with seeded changes, and prints how each ended. It runs in a process of its own, so that the test
// can cap its memory and time. Usage: node parquet-fuzz.js ROUNDS FILE...
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { openParquet } from "../../../shared/input/tables/parquet-file.js";

const [rounds, ...paths] = process.argv.slice(2);

let state = 20_260_101;
function below(limit) {
  state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}

/** Variable-length numbers near 2³¹, 2³² and 2²⁵, and the head of a list of that many structs. */
const LARGE = [
  [0xfe, 0xff, 0xff, 0xff, 0x07],
  [0xff, 0xff, 0xff, 0xff, 0x0f],
  [0xfe, 0xff, 0xff, 0x0f],
  [0x19, 0xfc, 0xfe, 0xff, 0xff, 0x0f],
];
const CHANGES = [
  (bytes, at) => (bytes[at] ^= 1 << below(8)),
  (bytes, at) => (bytes[at] = below(256)),
  (bytes, at) => bytes.fill([0, 0xff, 0x80][below(3)], at, Math.min(bytes.length, at + 1 + below(8))),
  (bytes, at) => Buffer.from(LARGE[below(LARGE.length)]).copy(bytes, at),
  (bytes, at, from = below(bytes.length)) => bytes.copyWithin(at, from, from + 16),
];

async function cellsOf(bytes) {
  const store = { get: async (key, { range }) => ({ bytes: bytes.subarray(range.start, range.end) }) };
  const { names, groups, read } = await openParquet(async () => store, { name: "file", size: bytes.length });
  const cells = [];
  for (const [group, rows] of groups.entries()) cells.push(await read(group, names, 0, Math.min(rows, 10_000)));
  return cells;
}

const outcomes = {};
for (const path of paths) {
  const sound = readFileSync(path);
  const expected = await cellsOf(sound);
  const counts = (outcomes[basename(path)] = { same: 0, different: 0, refused: 0 });
  for (let round = 0; round < Number(rounds); round++) {
    const bytes = Buffer.from(sound);
    for (let left = 1 + below(2); left > 0; left--) CHANGES[below(CHANGES.length)](bytes, below(bytes.length));
    try {
      counts[isDeepStrictEqual(await cellsOf(bytes), expected) ? "same" : "different"]++;
    } catch (error) {
      if (error.name !== "InputError" || !error.message.includes("damaged")) throw error;
      counts.refused++;
    }
  }
}
console.log(JSON.stringify({ outcomes, peakMegabytes: process.resourceUsage().maxRSS / 1024 }));
