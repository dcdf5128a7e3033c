import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { MAX_ID_LENGTH, MAX_LINE_BYTES, MIB } from "../../../shared/input/limits.js";
import { putRejects } from "../../../shared/input/tables/rejects.js";
import { FolderStore } from "../../../shared/store/folder.js";
import { scratch } from "../../support/files.js";
import { inputError, read, readFolder } from "./support.js";

const GOOD = "1,2,3,1700000000\n";
const HEADER = "user,item,rating,timestamp\n";

async function asFile(rejects) {
  const store = new FolderStore(scratch());
  await putRejects(store, "rejects.csv", rejects);
  return readFileSync(`${store.location}/rejects.csv`, "utf8").split("\n");
}

describe("bad rows", () => {
  it("are no live formula in the rejects file", async () => {
    const { rejects } = await read(`${HEADER}${GOOD}=1+1,2,x,3\n${GOOD}`, { maxBadRows: 1 });
    expect((await asFile(rejects))[1]).toMatch(/,"'=1\+1,2,x,3"$/);
  });

  it.each([
    ["1,2,five,1700000000", 'the rating "five" is not a number'],
    ["1,2,,1700000000", "the rating is missing"],
    ["1,,3,1700000000", "the item id is missing"],
    ["1,2,3,", "the timestamp is missing"],
    ["1,2,3", "the row has 3 fields where 4 are expected"],
    ["1,2,4,5,1700000000", "the row has 5 fields where 4 are expected"],
    ['1,"2,3,1700000000', "the item id .* opens a quote that is never closed"],
    ['1,"a\nb",3,1700000000', "the item id .* holds a line break"],
  ])("%j stops the run, with its line", async (row, reason) => {
    const reading = read(`Title\n${HEADER}${GOOD}\n${row}\n${GOOD}`);
    await expect(reading).rejects.toMatchObject(inputError(new RegExp(`^ratings.csv line 5: ${reason}`)));
  });

  it.each([
    ['{"user":1,"item":', "the line is not valid JSON"],
    ["[1,2]", "the line is not a JSON object"],
    ['{"user":1,"item":null}', "the item id is missing"],
    ['{"user":[1],"item":2}', "the user id is a list"],
    ['{"user":1e20,"item":2}', "the user id .* has lost digits"],
  ])("%s stops a run on JSON Lines", async (line, reason) => {
    await expect(read(`{"user":1,"item":2}\n${line}\n`)).rejects.toMatchObject(
      inputError(new RegExp(`line 2: ${reason}`)),
    );
  });

  it("are named up to five, counted, and given a remedy", async () => {
    const { message } = await read(HEADER + `${GOOD}1,2,x,3\n`.repeat(7) + GOOD.repeat(200), { pieceBytes: 40 }).catch(
      (error) => error,
    );
    expect(message.match(/line \d+/g)).toEqual(["line 3", "line 5", "line 7", "line 9", "line 11"]);
    expect(message).toMatch(/7 rows cannot be read.*--max-bad-rows/);
  });

  it("are not to be left out where they are a large share of a file, or an option mends them", async () => {
    const messageOf = (reading) => reading.catch(({ message }) => message);
    const messages = await Promise.all([
      messageOf(read(HEADER + `${GOOD}1,2,x,3\n`.repeat(7))),
      messageOf(readFolder({ "part-0": HEADER + GOOD.repeat(500), "part-1": `${HEADER}1,2,x,3\n1,3,y,3\n` })),
      messageOf(read(`${HEADER}${GOOD.repeat(50)}1,2,3,01/02/2024\n`)),
    ]);
    expect(messages).toEqual(
      [/50.0% of the rows read from ratings.csv/, /100.0% .* part-1/, /--date-order/].map((words) =>
        expect.stringMatching(words),
      ),
    );
    expect(messages.join()).not.toContain("--max-bad-rows");
  });

  it("are kept in the rejects file when allowed, and leave no id behind", async () => {
    const text = `${HEADER}${GOOD}ghost,"a,b",x,1\n${GOOD}phantom,9,3,never\n`;
    const { count, rejected, rejects, warnings, batches } = await read(text, { maxBadRows: 2 });
    expect([count, rejected, batches[0].users.dictionary, batches[0].items.dictionary]).toEqual([2, 2, ["1"], ["2"]]);
    expect((await asFile(rejects)).slice(0, 2)).toEqual([
      "file,line,reason,text",
      'ratings.csv,3,"the rating ""x"" is not a number","ghost,""a,b"",x,1"',
    ]);
    expect(warnings).toEqual([expect.stringMatching(/Left out 2 bad rows/)]);
    await expect(read(text, { maxBadRows: 1 })).rejects.toMatchObject(inputError(/more than the 1 allowed/));
  });

  it("stop the run when there is nothing else, whatever is allowed", async () => {
    await expect(read(`${HEADER}1,2,x,3\n`, { maxBadRows: 9 })).rejects.toMatchObject(inputError(/line 2.*--columns/s));
  });

  it("are not all read when they are far too many", async () => {
    const reading = read(HEADER + GOOD + "1,2,x,3\n".repeat(50_000));
    await expect(reading).rejects.toMatchObject(inputError(/At least 1,001 rows cannot be read/));
  });

  it("do not include comments, which are counted", async () => {
    const { count, warnings } = await read(`${HEADER}${GOOD}# a note\n${GOOD}`);
    expect([count, warnings]).toEqual([2, ["Passed over 1 comment line among the rows."]]);
  });
});

describe("limits", () => {
  it("allow an id up to the limit, and no longer", async () => {
    const withId = (length) => read(`${GOOD}1,${"x".repeat(length)},3,1\n${GOOD}`);
    expect((await withId(MAX_ID_LENGTH)).count).toBe(3);
    await expect(withId(MAX_ID_LENGTH + 1)).rejects.toMatchObject(
      inputError(/line 2: the item id is longer than 1024/),
    );
  });

  it.each([2 ** 24, 300_000])("allow a line up to the limit, and no longer, in pieces of %i", async (pieceBytes) => {
    const withLine = (length) =>
      read(`user,item,note\n${"1,2,a\n".repeat(30)}${"1,2,".padEnd(length, "x")}\r\n3,4,b\n`, {
        pieceBytes,
        maxBadRows: 9,
      });
    expect((await withLine(MAX_LINE_BYTES)).count).toBe(32);
    for (const length of [MAX_LINE_BYTES + 1, 6 * MIB]) {
      await expect(withLine(length)).rejects.toMatchObject(inputError(/line 32: the line is longer than 1 MiB/));
    }
  });

  it("refuse a file that is one endless line", async () => {
    await expect(read("1,".repeat(3 * MIB))).rejects.toMatchObject(inputError(/line 1: the line is longer/));
  });

  it("refuse a decompression bomb long before its end", async () => {
    const filler = gzipSync(`1,2,${"x".repeat(99_995)}\n`.repeat(100));
    const bomb = Buffer.concat([gzipSync("user,item,note\n"), ...Array(2000).fill(filler)]);
    await expect(read(bomb)).rejects.toMatchObject(inputError(/expands to more than 200 times its size/));
  });
});
