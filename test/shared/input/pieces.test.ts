import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bucket, convert, plan, read } from "./support.js";

const id = fc.constantFrom("1", "22", "007", "é", "電影", "😀", "a,b", 'q"q');
const note = fc
  .array(fc.constantFrom("\n", "\r\n", "\r", '"', ",", "é", "word", "\n9,9,9,", "\n\n"), { maxLength: 6 })
  .map((parts) => parts.join(""));
const lineEnd = fc.constantFrom("\n", "\r\n", "\r", "\n\n");
const row = fc.tuple(id, id, fc.constantFrom("1", "2.5", "4", "5", "bad"), note, lineEnd);
const field = (text) => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

/** Reads with a task for each stretch between the cuts. */
async function readCut(content, cuts, options) {
  const { open } = bucket({ "r.csv": content });
  const whole = await plan(open, "s3://bucket/r.csv", { maxBadRows: 1000, ...options });
  const [[{ start, end }]] = whole.pieces;
  const room = Buffer.byteLength(content) - start - 1;
  const edges = [start, ...[...new Set(cuts.map((cut) => start + 1 + (cut % room)))].sort((a, b) => a - b), end];
  const pieces = edges.slice(1).map((edge, at) => [{ table: 0, start: edges[at], end: edge }]);
  return convert(open, { ...whole, pieces });
}

describe("fan-out", () => {
  it("gives the rows that were written and the rejects of one pass, wherever the cuts fall", async () => {
    const redone = new Set();
    const cuts = fc.array(fc.nat(), { maxLength: 12, size: "max" });
    const property = fc.asyncProperty(fc.array(row, { maxLength: 12 }), cuts, async (rows, cuts) => {
      const lines = rows.map((cells) => cells.slice(0, 4).map(field).join(",") + cells[4]);
      const text = `user,item,rating,note\n0,0,1,\n${lines.join("")}`;
      const options = { quotes: "double", delimiter: "," };
      const [whole, cut] = [await readCut(text, [], options), await readCut(text, cuts, options)];
      const good = rows
        .filter((cells) => cells[2] !== "bad")
        .map(([user, item, rating]) => [user, item, Number(rating)]);
      expect(cut.rows).toEqual([["0", "0", 1], ...good]);
      expect(cut.rejects).toEqual(whole.rejects);
      redone.add(cut.redone);
    });
    await fc.assert(property, { numRuns: 120 });
    expect([...redone].sort()).toEqual([0, 1, 2]);
  });

  it("agrees with one pass on text whose quoting is broken", async () => {
    const junk = fc.array(fc.constantFrom('"', '""', '\\"', ",", "\n", "\r\n", "1,2,3,", "é", " "), {
      maxLength: 60,
      size: "max",
    });
    const property = fc.asyncProperty(junk, fc.array(fc.nat()), async (parts, cuts) => {
      const text = `user,item,rating,note\n0,0,1,\n${parts.join("")}`;
      const [whole, cut] = [await readCut(text, [], { delimiter: "," }), await readCut(text, cuts, { delimiter: "," })];
      expect([cut.rows, cut.rejects]).toEqual([whole.rows, whole.rejects]);
      expect(cut.redone).toBeLessThanOrEqual(2);
    });
    await fc.assert(property, { numRuns: 120 });
  });

  it("survives a cut at every single byte", async () => {
    const text = 'user,item,note\r\né,電,"a\r\n1,2,b"\r\n😀,2,\r\n';
    for (let cut = 0; cut < Buffer.byteLength(text); cut++) {
      expect((await readCut(text, [cut])).rows).toEqual([["é", "電", 1], ["😀", "2", 1]]); // prettier-ignore
    }
  });

  it("does not blame the file for the bad rows that a piece sees when it begins inside a field", async () => {
    const text = `user,item,rating,note\n1,2,3,"${"not,a,row\n".repeat(5000)}"\n4,5,1,\n`;
    const { rows } = await read(text, { pieceBytes: 15_000 });
    expect(rows).toEqual([["1", "2", 3], ["4", "5", 1]]); // prettier-ignore
  });
});

describe("the plan", () => {
  const lines = (count) =>
    Array.from({ length: count }, (_, at) => `${at % 977},${(at * 7919) % 10_007},${at % 5}\n`).join("");

  it("cuts a large file, packs small ones, and keeps within the number of tasks", async () => {
    const parts = Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`in/part-${at}.csv`, lines(10)]));
    const { open } = bucket({ ...parts, "in/ratings.csv": lines(1000) });
    expect((await plan(open, "s3://bucket/in", { pieceBytes: 1e6 })).pieces.length).toBe(1);
    expect((await plan(open, "s3://bucket/in/ratings.csv", { pieceBytes: 4000 })).pieces.length).toBe(3);
    for (const maxTasks of [1, 2, 7]) {
      const planned = await plan(open, "s3://bucket/in", { pieceBytes: 100, maxTasks });
      expect(planned.pieces.length).toBeLessThanOrEqual(maxTasks);
      expect((await convert(open, planned)).count).toBe(1600);
    }
  });

  it("estimates the rows of plain and compressed files", async () => {
    const text = lines(200_000);
    for (const content of [text, gzipSync(text)]) {
      const { estimatedRows } = await plan(bucket({ r: content }).open, "s3://bucket/r");
      expect(Math.abs(estimatedRows / 200_000 - 1)).toBeLessThan(0.2);
    }
  });

  it("streams a file that cannot be cut in several batches, each with only its own ids", async () => {
    const { batches, count } = await read(gzipSync(`first,1,1\n${lines(10_000).repeat(300)}last,1,1`, { level: 1 }));
    expect(count).toBe(3_000_002);
    expect(batches.map(({ users }) => ["first", "last"].filter((user) => users.dictionary.includes(user)))).toEqual([
      ["first"],
      ["last"],
    ]);
  });
});
