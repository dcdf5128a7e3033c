import { describe, expect, it } from "vitest";
import { readIds, readPairs, readPersonalRatings } from "../../../shared/input/small-files.js";
import { scratch } from "../../support/files.js";
import { fileWith, inputError, openFolder } from "./support.js";

describe("personal ratings", () => {
  const personal = async (text) =>
    (await readPersonalRatings(openFolder, fileWith(text))).map(({ item, value }) => [item, value]);

  it.each([
    "0::007::4.5::1400000000::One (2031)\n0::8::0::1400000000::Unseen\n0::9::?::1400000000::Unrated\n0::10::2::1400000000::Two, The\n",
    "007,4.5\n10,2\n",
    "007 4.5\n10 2",
    "\ufeffmovie;stars\r\n007;4,5\r\n8;\r\n10;2\r\n",
    "rating,title,movieId\n4.5,One,007\n2,Two,10\n",
    "userId,movieId,rating\nme,007,4.5\nme,10,2\n",
    "007,4.5,Film One\n10,2,Film Two\n",
    "007,Film One,4.5\n10,Film Two,2\n",
    "007,4.5,1400000000\n10,2,1400000000\n",
    '{"item":"007","rating":4.5}\n{"item":10,"rating":2}\n',
    "# what I think\n007,4.5\n# and\n10,2\n",
  ])("%j", async (text) => {
    expect(await personal(text)).toEqual([["007", 4.5], ["10", 2]]); // prettier-ignore
  });

  it.each([
    ["007\n10\n", ["007", "10"]],
    ["item\n007\n", ["007"]],
    ["tea\n10\n11\n", ["tea", "10", "11"]],
    ["Green Tea\nRed Wine\n", ["Green Tea", "Red Wine"]],
    ["id,title\n007,One\n", ["007"]],
    ["007,Film One\n10,Film Two\n", ["007", "10"]],
  ])("count the bare items of %j as 1", async (text, items) => {
    expect(await readPersonalRatings(openFolder, fileWith(text))).toEqual(
      items.map((item) => ({ item, value: 1, bare: true })),
    );
  });

  it.each([
    ["", /is empty/],
    ["1,4\n2,five\n", /line 2: the rating "five"/],
    ["1,five\n2,4\n", /line 1: the rating "five"/],
    ["1,4\n2\n", /line 2: the rating is missing/],
    ["1::5::4\n2::5::3\n", /line 2: .*one person's ratings/],
  ])("refuse %j", async (text, message) => {
    await expect(personal(text)).rejects.toMatchObject(inputError(message));
  });
});

describe("pairs", () => {
  it.each(["a,007\nb,8\n", "item\tuser\n007\ta\n8\tb\n", "a::007::5::1\nb::8::x::y\n", "a 007\nb 8\n"])(
    "%j",
    async (text) => {
      expect(await readPairs(openFolder, fileWith(text))).toEqual([{ user: "a", item: "007" }, { user: "b", item: "8" }]); // prettier-ignore
    },
  );

  it("need two columns, and a file", async () => {
    await expect(readPairs(openFolder, fileWith("1\n2\n"))).rejects.toMatchObject(inputError(/needs two columns/));
    await expect(readPairs(openFolder, `${scratch()}/none`)).rejects.toMatchObject(inputError(/does not exist/));
  });
});

describe("lists of ids", () => {
  it.each([
    "007\n8\n",
    "007, 8",
    "007 8\n",
    "007,8\n\n",
    "# sold out\n007\n\n8",
    "title,sku\nOne,007\nTwo,8\n",
    "007,One\n8,Two\n",
  ])("%j", async (text) => {
    expect(await readIds(openFolder, fileWith(text))).toEqual(["007", "8"]);
  });

  it.each([
    ["", []],
    ["Apollo 13\nArea 51\n", ["Apollo 13", "Area 51"]],
    ["book\nfilm\ntea\n", ["book", "film", "tea"]],
    ["tea,jam", ["tea", "jam"]],
    ["Green Tea,Red Wine", ["Green Tea", "Red Wine"]],
    ["# none today\n", []],
  ])("lose nothing of %j", async (text, ids) => {
    expect(await readIds(openFolder, fileWith(text))).toEqual(ids);
  });

  it("refuse a grid of numbers, which could be a list or a table", async () => {
    await expect(readIds(openFolder, fileWith("1,2,3\n4,5,6\n"))).rejects.toMatchObject(inputError(/one id a line/));
  });
});
