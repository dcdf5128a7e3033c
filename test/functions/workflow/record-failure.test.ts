import { expect, it } from "vitest";
import recordFailure from "../../../functions/workflow/record-failure.js";
import { trainRequest } from "../../../shared/recommender/request.js";
import { readStatus } from "../../../shared/runs/status.js";
import { openStore } from "../../../shared/store/open.js";
import { scratch } from "../../support/files.js";
import { prepareRun } from "../../support/workflow.js";

const fromLambda = (errorType, errorMessage) => ({
  Error: errorType,
  Cause: JSON.stringify({ errorType, errorMessage, trace: ["at somewhere"] }),
});

it.each([
  ["a thrown error", fromLambda("TypeError", "x is not a function"), /^x is not a function$/],
  ["Lambda's timeout", fromLambda("Sandbox.Timedout", "Task timed out after 900.00 seconds"), /900.*more --blocks/],
  ["a lack of memory", fromLambda("Runtime.OutOfMemory", "Runtime exited with error"), /more memory/],
  ["a timeout with no cause", { Error: "States.Timeout", Cause: null }, /^States.Timeout .*more --blocks/],
  ["a cause too long for a Fail state", { Error: "Error", Cause: "x".repeat(40_000) }, /^x{10000}$/],
])("records %s in words", async (_, error, expected) => {
  const store = await openStore(scratch());
  const state = await prepareRun(store.location, trainRequest("ratings.csv", {}));
  const after = await recordFailure(store, { ...state, error });
  expect(after.error).toEqual({ Error: error.Error, Cause: expect.stringMatching(expected) });
  expect(await readStatus(store, state.runId)).toMatchObject({ status: "failed", error: after.error });
});
