// No CSV that a command writes holds a formula that a spreadsheet would run.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ratingsIn } from "../../cli/query.js";
import { addAnswer, earlierAnswers } from "../../cli/rate/answers.js";
import { clusterRequest } from "../../shared/points/kmeans/options.js";
import { halfstep } from "../support/command.js";
import { scratch } from "../support/files.js";
import { runJob } from "../support/workflow.js";

it("assign escapes ids that are formulas, and no others, unless it is to be exact", async () => {
  const store = scratch({ "shops.csv": "id,x,y\n=1+1,-1,0\n007,0,0\n-5,1,0\n" });
  await runJob(store, clusterRequest(join(store, "shops.csv"), { k: 1 }));
  const assign = async (...flags) => (await halfstep(["assign", "--store", store, ...flags])).stdout;
  expect(await assign()).toBe("point,id,cluster,distance\n1,'=1+1,0,1\n2,007,0,0\n3,-5,0,1\n");
  expect(await assign("--exact")).toContain("\n1,=1+1,0,1\n");
});

it("rate's file escapes ids and titles, and gives the ids back as they were", async () => {
  const file = join(scratch(), "answers.csv");
  const ids = ["=1+1", '=T("a,b")', "-abc", "007", "'tis", "12"];
  for (const item of ids) await addAnswer(file, { item, title: "@home" }, 4);
  expect(readFileSync(file, "utf8")).toContain("item,rating,title\n'=1+1,4,'@home\n");
  expect(await earlierAnswers(file)).toEqual(ids);
  expect(await ratingsIn(file)).toEqual(ids.map((item) => ({ item, rating: 4 })));
});
