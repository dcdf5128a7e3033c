import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { halfstep } from "../../../support/command.js";
import { scratch } from "../../../support/files.js";
import { plantedRatings } from "../../../support/ratings.js";
import { trainInto } from "../../../support/workflow.js";
import { idsIn, RATINGS, served } from "./support.js";

const FILES = {
  "ids.txt": "i1\ni4\ni7\ni2\n",
  "mine.dat": "0::i1::5::1700000000\n0::i4::0::1700000000\n0::i2::1::1700000000\n0::gone::4::1700000000\n",
  "unseen.csv": "i1,0\ni2,0\n",
  "pairs.csv": "user,item\nu2,i1\nnobody,i1\nu1,i3\n",
};
const MINE = [
  { item: "i1", rating: 5 },
  { item: "i2", rating: 1 },
  { item: "gone", rating: 4 },
];
const PAIRS = [
  { user: "u2", item: "i1" },
  { user: "nobody", item: "i1" },
  { user: "u1", item: "i3" },
];

let model, cwd;
beforeAll(async () => {
  model = await served({ likedOnly: true });
  cwd = scratch(FILES);
});
const run = (line, options) => halfstep([...line.split(" "), "--store", model.store], { cwd, ...options });

it.each([
  ["recommend u1", "recommend", ["u1"]],
  [
    "recommend u1 -n 3 --genre comedy,drama --min-ratings 38 --explain",
    "recommend",
    ["u1", { n: 3, genres: ["comedy", "drama"], minRatings: 38, explain: true }],
  ],
  [
    "recommend u1 --allow-file ids.txt --allow i3 --deny i1 --deny i2 --keep-seen",
    "recommend",
    ["u1", { allow: ["i3", "i4", "i7"], keepSeen: true }],
  ],
  ["recommend --ratings mine.dat", "recommendFor", [MINE]],
  ["recommend --ratings ids.txt", "recommendFor", [["i1", "i4", "i7", "i2"].map((item) => ({ item, rating: 5 }))]],
  ["rerank u1 i3 --candidates ids.txt", "rerank", ["u1", ["i1", "i2", "i3", "i4", "i7"]]],
  ["similar i1 --deny-file ids.txt", "similar", ["i1", { deny: ["i2", "i4", "i7"] }]],
  ["predict u1 i1", "predict", ["u1", "i1"]],
  ["predict --pairs pairs.csv", "predictMany", [PAIRS]],
  ["audience i1 --keep-seen -n 4", "audience", ["i1", { keepSeen: true, n: 4 }]],
  ["similar-users u1", "similarUsers", ["u1"]],
  ["history u1 -n 3", "history", ["u1", { n: 3 }]],
  ["find film i7", "find", ["film i7"]],
])("%s answers as the library does", async (line, method, given) => {
  expect((await run(`${line} --json`)).json).toEqual(await model.recommender[method](...given));
});

it("warns of pairs that got a fallback", async () => {
  expect((await run("predict --pairs pairs.csv")).stderr).toMatch(/1 of 3 pairs got a fallback.*user "nobody"/);
});

it("does not call an amount a rating", async () => {
  const orders = plantedRatings().map(({ user, item }) => `${user},${item},122\n`);
  const input = join(scratch({ "orders.csv": `user,item,quantity\n${orders.join("")}` }), "orders.csv");
  const store = scratch();
  await trainInto(store, input, { model: "implicit", rank: 3, iterations: 2 });
  const { stdout } = await halfstep(["recommend", "u1", "--explain", "--store", store]);
  expect(stdout).toContain(", counted as 122");
  expect(stdout).not.toContain("rated");
});

it("prints a table for people, with reasons under their entries and warnings apart", async () => {
  const [{ item, score, rating }] = (await model.recommender.recommendFor(MINE)).items;
  const { stdout, stderr } = await run("recommend --ratings mine.dat -n 1 --explain");
  expect(stdout.split("\n").map((line) => line.trim().split(/ {2,}/))).toEqual([
    ["Recommended from the ratings in mine.dat"],
    [""],
    ["#", "Item", "Title", "Score", "Predicted"],
    ["1", item, `Film ${item}`, score.toFixed(3), rating.toFixed(2)],
    ["Like Film i1, which you rated"],
    [`+${score.toFixed(3)} from Film i1, rated 5`],
    [""],
  ]);
  expect(stderr).toContain('does not know: "gone"');
  expect((await run("recommend nobody")).stdout).toContain("Popular items, since the model does not know user nobody");
});

it.each([
  ["recommend", "either a user's id, or --ratings"],
  ["recommend u1 -n 1.5", "whole number"],
  ["recommend u1 --deny ids.txt", "--deny-file ids.txt"],
  ["recommend u1 --deny-file absent.txt", "absent.txt does not exist"],
  ["recommend --ratings unseen.csv", "rates nothing"],
  ["similar Lantern", 'halfstep find "Lantern"'],
  ["predict u1", "a user and an item"],
  ["export recommendations --out ids.txt/lists.csv", "cannot be written"],
  ["export recommendations --out s3://bucket/lists.csv", "not a file on this machine"],
])("%s exits 2", async (line, message) => {
  expect(await run(line)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});

describe("rate", () => {
  const rowsIn = (file) =>
    readFileSync(join(cwd, file), "utf8")
      .trimEnd()
      .split("\n")
      .slice(1)
      .map((line) => line.split(","));

  it("saves the answers, recommends from them, and later adds to them without asking twice", async () => {
    const first = await run("rate -n 3 --json", { input: "5\n\n4,5\n" });
    const earlier = rowsIn("my-ratings.csv");
    expect(earlier.map(([, rating]) => rating)).toEqual(["5", "0", "4.5"]);
    expect(earlier[0][0]).toBe(idsIn(await model.recommender.popular({ allTime: true }))[0]);
    expect(first.stderr).toContain(`2/3  ${earlier[1][2]}`);
    expect(first.json).toEqual(
      await model.recommender.recommendFor(earlier.map(([item, rating]) => ({ item, rating: Number(rating) }))),
    );

    const second = await run("rate", { input: "1\r\n2\r\n9\r\n3\r\n" });
    expect(second).toMatchObject({ code: 2, stderr: expect.stringContaining('line 3 of the input is "9"') });
    const all = rowsIn("my-ratings.csv");
    expect(all).toMatchObject([...earlier, { 1: "1" }, { 1: "2" }].map((row) => expect.objectContaining({ ...row })));
    expect(new Set(all.map(([item]) => item)).size).toBe(5);
  });

  it("leaves another file alone", async () => {
    expect((await run("rate --out mine.dat", { input: "5\n" })).code).toBe(2);
    expect(readFileSync(join(cwd, "mine.dat"), "utf8")).toBe(FILES["mine.dat"]);
  });

  it("asks yes or no of a model trained on clicks, and stops at q", async () => {
    const { store } = await served({ model: "ranking" }, { rows: RATINGS.map((row) => ({ ...row, rating: 1 })) });
    const { json } = await halfstep(["rate", "--out", "clicks.csv", "--store", store, "--json"], {
      cwd,
      input: "y\nn\nq\ny\n",
    });
    expect(rowsIn("clicks.csv").map(([, rating]) => rating)).toEqual(["1", "0"]);
    expect(json.source).toBe("fold-in");
  });
});
