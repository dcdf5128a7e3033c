// The real definition on the emulator's Step Functions, with short waits, and one Lambda that fails as it is told to.
import * as lambda from "@aws-sdk/client-lambda";
import * as sfn from "@aws-sdk/client-sfn";
import { zipSync } from "fflate";
import { beforeAll, describe, expect, it } from "vitest";
import { definition, HAND_OVER, taskState } from "../../functions/workflow/definition.js";
import { FAULT_RETRIES, THROTTLE_RETRIES } from "../../functions/workflow/limits.js";
import { RECORD_FAILURE } from "../../functions/workflow/stages.js";
import { bytes } from "../shared/store/contract.js";
import { eventually } from "./support/aws.js";
import { unique } from "./support/bucket.js";

const ROLE = "arn:aws:iam::000000000000:role/any";
const HANDLER = `export function handler(event) {
  if (event.task?.throws) throw Object.assign(new Error("as asked"), { name: event.task.throws });
  return event;
}`;

const { States } = definition({ functionArn: () => "", concurrency: 2 });
const [throttling] = States[RECORD_FAILURE].Retry;

const functions = new lambda.LambdaClient({ maxAttempts: 1 });
const machines = new sfn.SFNClient();

async function newMachine() {
  const FunctionName = unique("obliging-");
  const Code = { ZipFile: zipSync({ "index.mjs": bytes(HANDLER) }) };
  const { FunctionArn } = await functions.send(
    new lambda.CreateFunctionCommand({
      FunctionName,
      Code,
      Role: ROLE,
      Runtime: "nodejs24.x",
      Handler: "index.handler",
    }),
  );
  await lambda.waitUntilFunctionActiveV2({ client: functions, maxWaitTime: 120 }, { FunctionName });
  const shortWaits = (key, value) => (key === "MaxDelaySeconds" ? 1 : value);
  const states = JSON.stringify(definition({ functionArn: () => FunctionArn, concurrency: 2 }), shortWaits);
  const command = new sfn.CreateStateMachineCommand({ name: FunctionName, roleArn: ROLE, definition: states });
  return { FunctionName, stateMachineArn: (await machines.send(command)).stateMachineArn };
}

/** Gives how the execution ended, the states that it entered, and how often a Lambda failed. */
async function execute({ stateMachineArn }, state, name = unique("run-")) {
  const input = JSON.stringify({ runId: "a", handOver: false, ...state });
  const { executionArn } = await machines.send(new sfn.StartExecutionCommand({ stateMachineArn, name, input }));
  const ended = await eventually(async () => {
    const execution = await machines.send(new sfn.DescribeExecutionCommand({ executionArn }));
    expect(execution.status).not.toBe("RUNNING");
    return execution;
  });
  const { events } = await machines.send(new sfn.GetExecutionHistoryCommand({ executionArn, maxResults: 1000 }));
  const entered = events.flatMap(({ stateEnteredEventDetails }) => stateEnteredEventDetails?.name ?? []);
  return { ...ended, entered, failures: events.filter(({ type }) => type === "LambdaFunctionFailed").length };
}

let machine;
beforeAll(async () => void (machine = await newMachine()));

describe.concurrent("a task in a Map", () => {
  it.for([
    ...throttling.ErrorEquals.map((name) => [name, THROTTLE_RETRIES]),
    ["Sandbox.Timedout", FAULT_RETRIES],
    ["TypeError", FAULT_RETRIES],
  ])(
    "that throws %s is tried %i more times, and the Map's Catch has it recorded",
    async ([name, retries], { expect }) => {
      const run = await execute(machine, { next: "Convert", tasks: [{}, { throws: name }] });
      expect(run).toMatchObject({ status: "FAILED", failures: 1 + retries, error: name });
      expect(run.cause).toContain("as asked");
      expect(run.entered.filter((state) => state !== taskState("Convert"))).toEqual([
        "Start",
        "Convert",
        RECORD_FAILURE,
        "Failed",
      ]);
    },
  );
});

it("Retry names only errors that Lambda has, and among them the one that a throttled call gets", async () => {
  const names = throttling.ErrorEquals.map((name) => name.replace(/^Lambda\./, ""));
  expect(names.filter((name) => !(lambda[name]?.prototype instanceof lambda.LambdaServiceException))).toEqual([]);

  const { FunctionName } = await newMachine();
  await functions.send(new lambda.PutFunctionConcurrencyCommand({ FunctionName, ReservedConcurrentExecutions: 0 }));
  const refusal = await functions.send(new lambda.InvokeCommand({ FunctionName })).catch((error) => error);
  expect(throttling.ErrorEquals).toContain(`Lambda.${refusal.name}`);
});

it("a handover whose execution exists already is no failure", async () => {
  const execution = unique("next-");
  await execute(machine, { next: "Nowhere", error: { Error: "None", Cause: "none" } }, execution);
  const run = await execute(machine, { next: "Publish", handOver: true, execution });
  expect([run.status, run.entered.slice(-2)]).toEqual(["SUCCEEDED", [HAND_OVER, "Done"]]);
});
