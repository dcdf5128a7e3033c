import fc from "fast-check";
import { expect, it } from "vitest";
import { BatchBuilder } from "../../../shared/input/ratings/batch.js";
import { takerFor } from "../../../shared/input/ratings/read.js";
import { RowFilter } from "../../../shared/input/ratings/row-filter.js";
import { scannerFor } from "../../../shared/input/ratings/scanner.js";
import { readPiece } from "../../../shared/input/tables/read.js";
import { bucket, plan, rowsOf } from "./support.js";

const often = (usual, odd) =>
  fc.oneof({ arbitrary: usual, weight: 9 }, { arbitrary: fc.constantFrom(...odd), weight: 1 });
const ODD = [
  "",
  " ",
  " 1",
  "1 ",
  "é",
  '"',
  '""',
  '"a""b"',
  '"a\\"',
  '"1" ',
  "a:b",
  "a,b",
  "a b",
  "\t",
  "#",
  "\x1a",
  "\0",
];
const id = often(fc.oneof(fc.nat(50), fc.nat(), fc.stringMatching(/^[a-c0-9.-]{1,20}$/)), [
  ...ODD,
  "user",
  "NA",
  "007",
  '="1"',
]);
const rating = often(fc.stringMatching(/^-?\d{1,3}(\.\d{0,4})?$/), [
  ...ODD,
  "1e39",
  "1,5",
  ".5",
  "true",
  "0.1234567890123456789",
]);
const time = often(fc.oneof(fc.nat(), fc.bigInt(0n, 10n ** 19n), fc.constant("2024-01-02T03:04:05Z")), [
  ...ODD,
  "1.5",
  "-1",
]);
const note = often(fc.constantFrom("x", "12", "view", "Dislike", "impression", "rate", "2024-01-02", "10:30"), ODD);
const row = fc.record({
  cells: often(fc.tuple(id, note, id, rating, time), [
    [],
    ["user", "note", "item", "rating", "time"],
    [1, 2],
    [1, 2, 3, 4, 5, 6],
  ]),
  inQuotes: fc.boolean(),
  end: fc.constantFrom("\n", "\r\n", "\r"),
});

/** The rows and the report, and how many rows the general path took. */
async function readBy(open, planned, withScanner) {
  const [source] = planned.sources;
  const [[piece]] = planned.pieces;
  const filter = new RowFilter(planned);
  const batch = new BatchBuilder(4);
  const { take } = takerFor(source, batch, filter);
  let general = 0;
  const taker = {
    take: (cells) => (take(cells), general++),
    scan: withScanner ? scannerFor(source, batch, filter) : undefined,
  };
  const report = await readPiece(open, source.table, piece, taker, 1000);
  const { titles } = batch;
  const finished = batch.finish(true);
  return {
    general,
    result: [rowsOf(finished), finished.users.dictionary, finished.items.dictionary, report, filter.counts, titles],
  };
}

it("takes a row exactly as the general path does, or not at all", async () => {
  let [scanned, all] = [0, 0];
  const options = fc.record({
    delimiter: fc.constantFrom(",", "\t", "::", ";", "|", " "),
    quotes: fc.constantFrom(undefined, "none", "backslash"),
    decimal: fc.constantFrom(undefined, "comma"),
    columns: fc.constantFrom(
      "user,-,item,rating,time",
      "user,-,item",
      "item,-,user,rating",
      "user,event,item,rating,time",
      "user,title,item",
    ),
    guestIds: fc.constantFrom(undefined, "7,a"),
  });
  const property = fc.asyncProperty(fc.array(row, { maxLength: 30, size: "max" }), options, async (rows, options) => {
    const line = ({ cells, inQuotes, end }) =>
      cells.map((cell) => (inQuotes ? `"${cell}"` : cell)).join(options.delimiter) + end;
    const opening = [["user", "note", "item", "rating", "time"], [1, 1, 1, 1, 1]].map((cells) => ({ cells, end: "\n" })); // prettier-ignore
    const { open } = bucket({ r: [...opening, ...rows].map(line).join("") });
    const planned = await plan(open, "s3://bucket/r", options);
    const [fast, slow] = [await readBy(open, planned, true), await readBy(open, planned, false)];
    expect(fast.result).toEqual(slow.result);
    scanned += slow.general - fast.general;
    all += slow.general;
  });
  await fc.assert(property, { numRuns: 400 });
  expect(scanned / all).toBeGreaterThan(0.6);
});

it("keeps many distinct ids apart", async () => {
  const ids = Array.from({ length: 200_000 }, (_, at) => `u${(Math.imul(at, 2_654_435_761) >>> 0).toString(36)}`);
  const { open } = bucket({ r: `user,item\n${[...ids, ...ids].map((user) => `${user},1\n`).join("")}` });
  const { general, result } = await readBy(open, await plan(open, "s3://bucket/r"), true);
  expect(general).toBeLessThan(2);
  expect(result[0].map(([user]) => user).join()).toBe([...ids, ...ids].join());
  expect(result[1]).toHaveLength(ids.length);
});
