import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { cluster, openClusters, openRegression, regress } from "../../../cli/library.js";
import { halfstep } from "../../support/command.js";
import { scratch } from "../../support/files.js";
import { clusterOf, collect, fileOf, regressionOf } from "./support.js";

/** price = 1 + 2 rooms + 3 area */
const HOMES = "town,rooms,area,price\nEly,1,0,3\nYork,0,1,4\nBath,2,2,11\nHull,3,1,10\n";
const SHOPS = 'shop_id,x,y\n007,0,0\n"a,b",0,2\nc,10,0\nd,10,2\n';

describe("the library", () => {
  const store = scratch();
  beforeAll(async () => {
    await regress(fileOf(HOMES), { label: "price", store });
    await cluster(fileOf(SHOPS), { k: 2, store });
  });
  const predictions = async (content, settings = store) =>
    (await collect((await openRegression(settings)).predictFile(fileOf(content)))).map(({ prediction }) => prediction);

  it.each([[[0, 5]], [Float32Array.of(0, 5)], [{ size: 2, indices: [1], values: [5] }], ["0,5"], ["(2,[1],[5.0])"]])(
    "answers for the point %j",
    async (point) => {
      expect((await openRegression({ store })).predict(point)).toBeCloseTo(16, 9);
      expect((await openClusters({ store })).assign(point)).toEqual({ cluster: 0, distance: 4 });
    },
  );

  it.each([
    [[1], "1 feature where 2 are expected"],
    [[1, NaN], "is not a number"],
    [[1, null], "is missing"],
    [undefined, "the vector is missing"],
  ])("refuses the point %j", async (point, message) => {
    const { predict } = await openRegression(store);
    expect(() => predict(point)).toThrow(message);
  });

  it.each(["area,age,rooms\n1,50,4\n", "rooms,area,price\n4,1,\n", "4 1\n", "9,4 1\n", "0 1:4 2:1\n"])(
    "finds the features in %j",
    async (content) => expect(await predictions(content)).toEqual([expect.closeTo(12, 9)]),
  );

  it.each([
    ["rooms,size\n1,2\n", 'lacks the features "area"'],
    ["1 2 3\n", "has 3 features, where 2 are expected"],
    ["0 3:1\n", "line 1: the index 3 lies beyond the 2 features"],
    ["1 2\n3 4\n5 x\n", "line 3"],
  ])("refuses the file %j", async (content, message) => {
    await expect(predictions(content)).rejects.toThrow(message);
  });

  it("takes the columns that it is told to", async () => {
    const answers = (await openRegression(store)).predictFile(fileOf("Ely,99,4,1\n"), { features: "3-4" });
    expect(await collect(answers)).toEqual([{ point: 1, id: "Ely", prediction: expect.closeTo(12, 9) }]);
  });

  it("takes a file without a header with or without its first column of labels", async () => {
    const other = scratch();
    await regressionOf(fileOf("3,1,0\n4,0,1\n11,2,2\n10,3,1\n"), { store: other });
    for (const row of ["99,4,1\n", "4,1\n"]) expect(await predictions(row, other)).toEqual([expect.closeTo(12, 9)]);
  });

  it("opens an earlier run by its id, and no run of another job", async () => {
    const other = scratch();
    const { runId } = await clusterOf(fileOf(SHOPS), { k: 1, store: other });
    await clusterOf(fileOf(SHOPS), { k: 2, store: other });
    expect((await openClusters({ store: other, runId })).summary.centers).toEqual([[5, 1]]);
    await expect(openRegression({ store: other, runId })).rejects.toThrow("is a finished cluster run");
    await expect(openRegression(other)).rejects.toThrow("run `halfstep regress` first");
  });
});

describe("the commands", () => {
  const cwd = scratch({ "shops.csv": SHOPS, "homes.csv": HOMES, "new.txt": "7 5\n" });
  const run = (line) => halfstep(line.split(" "), { cwd });

  it("cluster, and then assign old and new points", async () => {
    expect((await run("cluster shops.csv --k 2 --json")).json).toMatchObject({ centers: [[0, 1], [10, 1]], cost: 4 }); // prettier-ignore
    const old = 'point,id,cluster,distance\n1,007,0,1\n2,"a,b",0,1\n3,c,1,1\n4,d,1,1\n';
    expect((await run("assign")).stdout).toBe(old);
    expect((await run("assign new.txt --json")).json).toEqual([{ point: 1, cluster: 1, distance: 5 }]);
    expect(await run("assign --point 1,2,3")).toMatchObject({ code: 2, stdout: "" });
  });

  it("regress, and then estimate", async () => {
    expect((await run("regress homes.csv --label price")).stdout).toMatch(/intercept +1\n +rooms +2\n +area +3\n/);
    expect((await run("estimate --point -1,2 --json")).json.prediction).toBeCloseTo(5, 9);
    await run("estimate new.txt --out prices.csv");
    const [header, row] = readFileSync(join(cwd, "prices.csv"), "utf8").split("\n");
    expect([header, row.split(",").map(Number)]).toEqual(["point,prediction", [1, expect.closeTo(30, 9)]]);
  });
});
