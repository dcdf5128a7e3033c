import { beforeAll, expect, it } from "vitest";
import { served, USERS } from "./support.js";

/** The most rated first, so that only a better match can put a later title before an earlier one. */
const TITLES = [
  "Lantern Returns, The (2003)",
  "Lanterns of Home (1988)",
  "Lantern, The (1999)",
  "Lantern, The (1950)",
  "Été perdu, L' (1961)",
  "Quiet Harbour (Stille Hafen, Der) (1977)",
  "Smørrebrød & Søn (2010)",
  "Miller's Daughter, A (1940)",
  "月の灯籠 (1985)",
  "!!!",
  "1999 (2005)",
];
const ids = TITLES.map((_, i) => `film${i}`);
const rows = [...ids, "untitled"].flatMap((item, i) =>
  USERS.slice(0, 20 - i).map((user) => ({ user, item, rating: 3, time: 1_700_000_000 })),
);

let recommender;
beforeAll(async () => {
  const catalogue = `item,title,genres\n${TITLES.map((title, i) => `${ids[i]},"${title}",Drama\n`).join("")}`;
  ({ recommender } = await served({ model: "explicit" }, { rows, catalogue }));
});

it.each([
  ["The Lantern", [2, 3, 0, 1]],
  ["lantern, the", [2, 3, 0]],
  ["LANTERN", [2, 3, 0, 1]],
  ["The Lantern (1950)", [3]],
  ["lantern 1950", [3]],
  ["returns lant", [0]],
  ["lanternreturns", [0]],
  ["l'ete perdu", [4]],
  ["L’Été Perdu".normalize("NFD"), [4]],
  ["der stille hafen", [5]],
  ["smorrebrod and son", [6]],
  ["a millers daughter", [7]],
  ["灯籠", [8]],
  ["!!!", [9]],
  ["1999", [10, 2]],
  ["lantern harbour", []],
  ["(", [0, 1, 2, 3, 4, 5, 6, 7, 8, 10]],
])("finds %j", async (search, expected) => {
  expect((await recommender.find(search)).map(({ title }) => title)).toEqual(expected.map((i) => TITLES[i]));
});

it("finds an item by its id, with or without a title", async () => {
  const [titled, bare] = [ids[2], "untitled"];
  expect(await recommender.find(titled, { n: 1 })).toEqual([
    { item: titled, title: TITLES[2], genres: ["Drama"], ratings: 18 },
  ]);
  expect(await recommender.find(bare.toUpperCase(), { n: 1 })).toEqual([{ item: bare, genres: [], ratings: 9 }]);
});
