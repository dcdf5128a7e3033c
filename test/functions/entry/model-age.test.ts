import { expect, it } from "vitest";
import checkModelAge from "../../../functions/entry/model-age.js";
import { FORMAT_VERSION } from "../../../shared/store/format.js";
import { pointerKey } from "../../../shared/store/keys.js";
import { putJson } from "../../../shared/store/objects.js";
import { openStore } from "../../../shared/store/open.js";
import { scratch } from "../../support/files.js";

it("fails while no model is live", async () => {
  await expect(checkModelAge(await openStore(scratch()), 36)).rejects.toThrow("no model is live");
});

it("counts from when the run listed its input, however lately it became live", async () => {
  const store = await openStore(scratch());
  const live = { runId: "a", source: { pinnedAt: Date.now() - 30 * 3_600_000 } };
  await putJson(store, pointerKey("train"), { formatVersion: FORMAT_VERSION, live, since: Date.now(), earlier: [] });
  expect(await checkModelAge(store, 31)).toEqual({ runId: "a", hours: expect.closeTo(30, 1) });
  await expect(checkModelAge(store, 29)).rejects.toThrow("run a, is 30.0 hours old, and the limit is 29");
});
