import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { train } from "../../cli/library.js";
import { trainRequest } from "../../shared/recommender/request.js";
import { halfstep } from "../support/command.js";
import { scratch } from "../support/files.js";
import { listsOf, QUICK, recommend, workspace } from "../support/runs.js";
import { trainInto } from "../support/workflow.js";

describe("train", () => {
  it("gives the same lists twice, with results on stdout and progress on stderr", async () => {
    const { store, input } = workspace();
    const run = () => halfstep(["train", input, "--blocks", 2, "--iterations", 2, "--store", store, "--json"]);
    const [first, second] = [await run(), await run()];
    expect(first.stderr).toMatch(/Converting[^]*Comparing/);
    expect(second.json.runId).not.toBe(first.json.runId);
    expect(await listsOf(second.json)).toEqual(await listsOf(first.json));
  });

  it("prints the candidates, the winner and the baselines, with flags over a config file", async () => {
    const { store, input, folder } = workspace();
    writeFileSync(join(folder, "options.json"), '\uFEFF{ "model": "explicit", "rank": [9], "lambda": [0.1, 10] }');
    const { stdout } = await halfstep([
      "train",
      input,
      "--config",
      join(folder, "options.json"),
      "--rank",
      3,
      "--store",
      store,
    ]);
    expect(stdout).toMatch(/explicit +3 +0.1 +10 +RMSE 0\.\d{4} +best\n +explicit +3 +10 /);
    expect(stdout).toMatch(/\d+\.\d% better than the mean[^]*popular +0\.\d{4}[^]*Published run/);
  });

  it("works as a library, and reports progress", async () => {
    const { store, input } = workspace();
    const stages = new Set();
    const summary = await train(input, { ...QUICK, store, onProgress: ({ stage }) => stages.add(stage) });
    expect(summary).toMatchObject({ published: true, data: { users: 120 } });
    expect([...stages]).toEqual(expect.arrayContaining(["Convert", "SolveBothSides", "Precompute"]));
  });
});

describe("bad input", () => {
  const { store, input } = workspace();
  const files = scratch({
    "empty.csv": "",
    "header.csv": "user,item,rating\n",
    "bad.csv": "user,item,rating\na,x,4\nb,x,five\n",
    "list.json": "[]",
  });
  let before;
  beforeAll(async () => {
    await trainInto(store, input, QUICK);
    before = await recommend(store, "u1");
  });

  it.each([
    ["a missing file", [join(files, "none.csv")], /none\.csv/],
    ["an empty file", [join(files, "empty.csv")], /empty\.csv.*empty/],
    ["a header alone", [join(files, "header.csv")], /header\.csv/],
    ["a malformed row", [join(files, "bad.csv")], /bad\.csv line 3: .*"five" is not a number/],
    ["a bad value", [input, "--rank", "8,x"], /--rank must be a whole number from 1 to 512, not "8,x"/],
    ["an unknown flag", [input, "--rnak", 8], /unknown option '--rnak'[^]*Did you mean --rank/],
    ["a bad config file", [input, "--config", join(files, "list.json")], /list\.json is not a JSON file of options/],
    ["no input", [], /missing required argument/],
  ])("%s exits 2 with the cause, and leaves the published model", async (_, args, cause) => {
    const { code, stdout, stderr } = await halfstep(["train", ...args, "--store", store]);
    expect(stderr).toMatch(cause);
    expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
    expect(await recommend(store, "u1")).toEqual(before);
  });

  it("a store that is a file exits 2", async () => {
    expect(await halfstep(["train", input, "--store", input])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("--store"),
    });
  });

  const upTo = (n) => Array.from({ length: n }, (_, i) => i + 1);
  it.each([
    [{ rank: 513 }, /--rank must be a whole number from 1 to 512/],
    [{ lambda: -1 }, /--lambda must be a number from 0/],
    [{ lambda: "0.1," }, /--lambda must be a number/],
    [{ iterations: 0 }, /--iterations must be a whole number from 1/],
    [{ blocks: 257 }, /--blocks must be a whole number from 1 to 256/],
    [{ model: "svd" }, /--model must be one of auto, explicit, biased, implicit, ranking, not "svd"/],
    [{ ratios: "80,20" }, /--ratios must be three percentages/],
    [{ ratios: "50,10,10" }, /add up to 100/],
    [{ split: "mod10", ratios: "75,15,10" }, /multiples of 10/],
    [{ split: "none", rank: "4,8" }, /2 candidates cannot be compared without validation/],
    [{ rank: upTo(20), iterations: upTo(20) }, /400 candidates, and the limit is 256/],
    [{ model: "explicit", alpha: 2 }, /--alpha is for --model implicit or ranking/],
    [{ ranks: 8 }, /there is no option --ranks/],
  ])("%j is refused", (options, cause) => {
    expect(() => trainRequest(input, options)).toThrow(cause);
  });
});
