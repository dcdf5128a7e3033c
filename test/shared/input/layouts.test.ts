import { execSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { scratch } from "../../support/files.js";
import { ingest, inputError, read, readFolder } from "./support.js";

describe("a matrix with a header", () => {
  it.each([
    ["user,Up,The Game,Jaws\nann,5,,0\nbob,NA,2.5,1\n", ["Up", "The Game", "Jaws"]],
    ["sep=,\nuser,a,b,c,\nann,5,,,\nbob,,2.5,1,\n", ["a", "b", "c"]],
    [",11,12,13\nann,5,,\nbob,,2.5,1\n", ["11", "12", "13"]],
    ["userId;a;b;c\nann;5;99;99\nbob;99;2,5;1\n", ["a", "b", "c"]],
  ])("%j is read, a column an item", async (text, [first, second, third]) => {
    expect((await read(text)).rows).toEqual([["ann", first, 5], ["bob", second, 2.5], ["bob", third, 1]]); // prettier-ignore
  });

  it("names a cell that is no number", async () => {
    await expect(read("user,a,b,c\nann,5,,3\nbob,x,2,1\n")).rejects.toMatchObject(inputError(/line 3: the rating "x"/));
  });

  it("is not a table of facts about users", async () => {
    await expect(read("user,age,height,income\n1,30,180,900\n2,40,170,800\n")).rejects.toMatchObject(
      inputError(/holds the item/),
    );
    const files = { "log.csv": "user,item\n1,2\n", "survey.csv": "user,q1,q2,q3\n1,2,3,4\n" };
    expect((await readFolder(files)).rows).toEqual([["1", "2", 1]]);
  });
});

describe.skipIf(process.platform === "win32")("a layout that is refused by name converts by the command given", () => {
  const day = Date.UTC(2004, 6, 21) / 1000;

  it.each([
    [
      "Netflix Prize",
      { "mv_0000001.txt": "1:\r\n7,3,2004-07-21\r\n8,1,2004-07-21\r\n", "mv_0000002.txt": "2:\n7,5,2004-07-21\n" },
      `7 1 3 ${day},8 1 1 ${day},7 2 5 ${day}`,
    ],
    [
      "sequence",
      { "seq.txt": "1 24 3\n2 18 21 25 11\n3 9\n" },
      "1 24 1 2,1 3 1 3,2 18 1 2,2 21 1 3,2 25 1 4,2 11 1 5,3 9 1 2",
    ],
    [
      "basket",
      { "b.csv": "tea,jam\ntea,rye,fig,oat,egg\nrye,tea,fig\n" },
      "1 tea 1 1,1 jam 1 2,2 tea 1 1,2 rye 1 2,2 fig 1 3,2 oat 1 4,2 egg 1 5,3 rye 1 1,3 tea 1 2,3 fig 1 3",
    ],
    [
      "wide matrix",
      { "j.csv": "2,2.5,99,99,-7.5,99\n1,99,9.5,99,99,99\n1,99,99,99,99,4\n" },
      "1 1 2.5,1 4 -7.5,2 2 9.5,3 5 4",
    ],
    ["wide matrix", { "m.txt": "0 1 0 0 0 0\n0 0 0 0 0 1\n1 0 0 0 0 0\n" }, "1 2 1,2 6 1,3 1 1"],
  ])("%s", async (layout, files, rows) => {
    const { name, message } = await readFolder(files, { maxBadRows: 99 }).catch((error) => error);
    expect([name, message]).toEqual(["InputError", expect.stringContaining(layout)]);
    expect(message).not.toContain("--max-bad-rows");
    const cwd = scratch();
    execSync(message.split("\n").at(-1), { cwd });
    expect((await ingest(join(cwd, "converted.csv"))).rows.map((row) => row.join(" ")).join()).toBe(rows);
  });
});

it.each(['user,item\n1,"[2, 3]"\n', '{"user":1,"item":[2,3]}\n', "user\titems\n1\tN2 N3 N4\n"])(
  "names the layout of a list of items in each row: %j",
  (text) => expect(read(text)).rejects.toMatchObject(inputError(/sequence layout.*explode/)),
);

it("takes a log with many columns of flags and no header for no matrix", async () => {
  expect((await read("1,501,4,0,1,0\n1,502,3,0,0,0\n2,501,5,1,0,0\n")).rows[0]).toEqual(["1", "501", 4]);
});
