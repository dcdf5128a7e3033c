import { afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { rollback } from "../../../../shared/runs/rollback.js";
import { InputError, openRecommender } from "../../../../shared/recommender/query/client.js";
import { recommenderOver } from "../../../../shared/recommender/query/recommender.js";
import { runKeys } from "../../../../shared/store/keys.js";
import { deletePrefix } from "../../../../shared/store/objects.js";
import { openStore } from "../../../../shared/store/open.js";
import { scratch } from "../../../support/files.js";
import { plantedRatings } from "../../../support/ratings.js";
import { served, USERS, watched } from "./support.js";

afterEach(() => vi.useRealTimers());

it("says that there is no model yet, and what to do", async () => {
  await expect(openRecommender(scratch())).rejects.toThrow(InputError);
  await expect(openRecommender({ store: scratch() })).rejects.toThrow("run halfstep train first");
});

it.each([
  [{ refreshSeconds: -1 }, "refreshSeconds must be"],
  [{ bucket: "b" }, 'no setting "bucket"'],
  ["", "the store must be"],
])("refuses to open %j", (settings, message) => expect(openRecommender(settings)).rejects.toThrow(message));

it.each([
  [30, 1],
  [6000, 4],
])("reads one small range for each list, among %i users in %i blocks", async (users, blocks) => {
  const { store } = await served({ model: "explicit", top: 10, blocks }, { rows: plantedRatings({ users }) });
  const watch = await watched(store);
  const recommender = await recommenderOver(watch.store);
  const asked = Array.from({ length: 30 }, (_, i) => `u${(i * users) / 30}`);
  watch.reads.length = 0;
  for (const user of asked) expect((await recommender.recommend(user)).source).toBe("model");
  expect(watch.reads).toHaveLength(30);
  const twice = [...asked, ...asked];
  expect((await recommender.recommendMany(twice)).map(({ user }) => user)).toEqual(twice);
  await recommender.similar("i1");
  expect(watch.reads).toHaveLength(91);
  expect(watch.reads.filter(({ ranged, bytes }) => !ranged || bytes > 8192)).toEqual([]);
});

describe("a long-lived client", () => {
  async function twoRuns() {
    const old = await served({ model: "explicit", top: 5 });
    const next = await served({ model: "biased", top: 5, force: true }, { store: old.store });
    const store = await openStore(old.store);
    const makeLive = ({ summary }) => rollback(store, { runId: summary.runId });
    const listsOf = ({ recommender }) => recommender.recommendMany(USERS, { n: 8 });
    const [oldLists, nextLists] = [await listsOf(old), await listsOf(next)];
    expect(oldLists).not.toEqual(nextLists);
    const remove = ({ summary }) => deletePrefix(store, runKeys(summary.runId).root);
    return { old, next, oldLists, nextLists, makeLive, remove };
  }
  async function clientOf(runs, refreshSeconds) {
    await runs.makeLive(runs.old);
    const watch = await watched(runs.old.store);
    const recommender = await recommenderOver(watch.store, refreshSeconds);
    return { watch, recommender, lists: () => recommender.recommendMany(USERS, { n: 8 }) };
  }
  let runs;
  beforeAll(async () => (runs = await twoRuns()));

  it("notices a new model once the interval has passed, with one look for all who wait", async () => {
    const { watch, lists } = await clientOf(runs, 30);
    await runs.makeLive(runs.next);
    expect(await lists()).toEqual(runs.oldLists);
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 30_000 });
    watch.reads.length = 0;
    expect(await Promise.all([lists(), lists()])).toEqual([runs.nextLists, runs.nextLists]);
    await lists();
    expect(watch.reads.filter(({ key }) => key.startsWith("live/"))).toHaveLength(1);
  });

  describe("that is busy", () => {
    const passSeconds = (seconds) => vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + seconds * 1000 });
    /** Holds back reads of the keys that end so, until the result is called. */
    function hold(watch, ending) {
      let release;
      const held = new Promise((resolve) => (release = resolve));
      watch.before = (key) => key.endsWith(ending) && held;
      return release;
    }

    it("goes on answering while it loads the new model ahead of time", async () => {
      const { watch, recommender, lists } = await clientOf(runs, 40);
      await runs.makeLive(runs.next);
      const release = hold(watch, "manifest.json");
      passSeconds(30);
      expect(await lists()).toEqual(runs.oldLists);
      release();
      await expect.poll(async () => (await recommender.info()).runId).toBe(runs.next.summary.runId);
      hold(watch, "train.json");
      passSeconds(10);
      expect(await lists()).toEqual(runs.nextLists);
    });

    it("does not make every query wait for a check that keeps failing", async () => {
      const { watch, lists } = await clientOf(runs, 40);
      watch.before = (key) => key.startsWith("live/") && Promise.reject(new Error("throttled"));
      passSeconds(40);
      await lists();
      hold(watch, "train.json");
      expect(await lists()).toEqual(runs.oldLists);
    });

    it("does not trust a check that began before it was frozen", async () => {
      const { watch, recommender } = await clientOf(runs, 40);
      await runs.makeLive(runs.next);
      const release = hold(watch, "manifest.json");
      passSeconds(30);
      await recommender.info();
      await expect.poll(() => watch.reads.filter(({ key }) => key.startsWith("live/"))).toHaveLength(2);
      await runs.makeLive(runs.old);
      passSeconds(3600);
      const asking = recommender.info();
      release();
      expect((await asking).runId).toBe(runs.old.summary.runId);
    });
  });

  it("follows a new model and a rollback when told to refresh", async () => {
    const { recommender, lists } = await clientOf(runs, Infinity);
    expect(await recommender.refresh()).toBe(false);
    await runs.makeLive(runs.next);
    expect(await recommender.refresh()).toBe(true);
    expect(await recommender.info()).toMatchObject({ runId: runs.next.summary.runId, users: 120, items: 60 });
    await rollback(await openStore(runs.old.store));
    expect(await recommender.refresh()).toBe(true);
    expect(await lists()).toEqual(runs.oldLists);
  });

  it("finishes a query on the model that it began with", async () => {
    const { watch, recommender, lists } = await clientOf(runs, Infinity);
    let reads = 0;
    watch.before = () => ++reads === 10 && runs.makeLive(runs.next).then(recommender.refresh);
    expect(await lists()).toEqual(runs.oldLists);
    expect(await lists()).toEqual(runs.nextLists);
  });

  it("starts a query again on the live model when its run is pruned halfway", async () => {
    const own = await twoRuns();
    const { watch, lists } = await clientOf(own, Infinity);
    let reads = 0;
    watch.before = () => ++reads === 50 && own.makeLive(own.next).then(() => own.remove(own.old));
    expect(await lists()).toEqual(own.nextLists);
    await own.remove(own.next);
    await expect(lists()).rejects.toThrow("does not exist");
  });

  it("does not remember a failed read", async () => {
    const { watch, lists } = await clientOf(runs, Infinity);
    watch.before = (key) => key.endsWith("items-0.f32") && Promise.reject(new Error("throttled"));
    await expect(lists()).rejects.toThrow("throttled");
    watch.before = () => undefined;
    expect(await lists()).toEqual(runs.oldLists);
  });

  it("answers from the model in hand while a new one cannot be read", async () => {
    const { watch, recommender, lists } = await clientOf(runs, 0);
    await runs.makeLive(runs.next);
    watch.before = (key) => key.endsWith("manifest.json") && Promise.reject(new Error("throttled"));
    expect(await lists()).toEqual(runs.oldLists);
    await expect(recommender.refresh()).rejects.toThrow("throttled");
    watch.before = () => undefined;
    expect(await lists()).toEqual(runs.nextLists);
  });
});
