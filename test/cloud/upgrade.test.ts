import { expect, it } from "vitest";
import { openStore } from "../../shared/store/open.js";
import { halfstep } from "../support/command.js";
import { asCsv, plantedRatings } from "../support/ratings.js";
import { eventually, upload } from "./support/aws.js";
import { unique } from "./support/bucket.js";
import { RELEASE } from "./support/release.js";
import { askUrl, bootstrap, deploy, executionsOf } from "./support/stack.js";

it("an upgrade from version 0.1.0 keeps the addresses and the live model, and trains again", async () => {
  const stack = unique("Upgraded");
  const context = {
    stack,
    model: "ranking",
    rank: 4,
    lambda: 0.01,
    alpha: 0.3,
    iterations: 2,
    settleSeconds: 1,
    url: true,
  };
  const ratings = plantedRatings();
  await bootstrap();
  const released = await deploy(context, RELEASE);
  const store = await openStore(released.Store);
  const onStore = async (...args) => (await halfstep([...args, "--store", store.location, "--json"])).json;
  const recommend = () => askUrl(released.Url, "/recommend", { user: "u1", n: "5" });

  await upload(store, { "part-0.csv": asCsv(ratings.filter((_, n) => n % 10 > 0)) });
  await eventually(async () => expect(await executionsOf(stack)).toMatchObject([{ status: "SUCCEEDED" }]));
  const before = await recommend();
  expect(before).toMatchObject({ status: 200, body: { items: { length: 5 } } });

  expect(await deploy(context)).toEqual(released);
  expect(await recommend()).toMatchObject(before);

  await upload(store, { "part-1.csv": asCsv(ratings.filter((_, n) => n % 10 === 0)) });
  const summary = await onStore("status", "--follow");
  expect(summary).toMatchObject({ published: true, data: { ratings: ratings.length } });
  expect(summary.bill.stages.map(({ stage }) => stage)).toContain("PlanInput");

  await onStore("rollback");
  expect(await onStore("recommend", "u1", "-n", 5)).toMatchObject(before.body);
});
