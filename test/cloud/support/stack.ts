import { execFile } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { get } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { promisify } from "node:util";
import {
  DescribeStateMachineCommand,
  GetExecutionHistoryCommand,
  ListExecutionsCommand,
  ListStateMachinesCommand,
  SFNClient,
  UpdateStateMachineCommand,
} from "@aws-sdk/client-sfn";
import { expect } from "vitest";
import { scratch } from "../../support/files.js";
import { ask, eventually } from "./aws.js";
import { unique } from "./bucket.js";

const CDK = createRequire(import.meta.url).resolve("aws-cdk/bin/cdk");

/** Runs the real `cdk` command, by default on this project's cdk.json. */
export function cdk(args, { context = {}, cwd = process.cwd() } = {}) {
  const env = { ...process.env, CDK_S3_FORCE_PATH_STYLE: "true", CDK_HOME: scratch(), CDK_VALIDATION: "false" };
  const values = Object.entries(context).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  const quiet = ["--no-notices", "--ci", "--output", scratch()];
  return promisify(execFile)(process.execPath, [CDK, ...args, ...values, ...quiet], { cwd, env, maxBuffer: 2 ** 26 });
}

/** Once for all test files. It runs away from cdk.json, since it needs no app. */
export async function bootstrap() {
  const { Parameters } = await ask("ssm", "AmazonSSM.GetParameters", { Names: ["/cdk-bootstrap/hnb659fds/version"] });
  if (Parameters.length === 0) await cdk(["bootstrap", "aws://000000000000/us-east-1"], { cwd: scratch() });
}

/** Deploys the app in `cwd`, and gives the stack's outputs. */
export async function deploy(context, cwd) {
  const outputs = join(scratch(), "outputs.json");
  const args = ["deploy", "--require-approval", "never", "--method", "direct", "--outputs-file", outputs];
  await cdk(args, { context, cwd });
  return JSON.parse(readFileSync(outputs, "utf8"))[context.stack];
}

const machines = new Map();

async function machineOf(stack) {
  if (!machines.has(stack)) {
    const { stateMachines } = await new SFNClient().send(new ListStateMachinesCommand());
    machines.set(stack, stateMachines.find(({ name }) => name.includes(stack)).stateMachineArn);
  }
  return machines.get(stack);
}

export async function executionsOf(stack) {
  const command = new ListExecutionsCommand({ stateMachineArn: await machineOf(stack) });
  return (await new SFNClient().send(command)).executions;
}

/**
 * Gives the execution that `start` names, once it has converted its input and is waiting for good. LocalStack cannot
 * stop an execution that is just starting or is inside a Map, so a test must choose the moment.
 */
export async function heldExecution(stack, start) {
  const client = new SFNClient();
  const stateMachineArn = await machineOf(stack);
  const { definition } = await client.send(new DescribeStateMachineCommand({ stateMachineArn }));
  const define = (text) => client.send(new UpdateStateMachineCommand({ stateMachineArn, definition: text }));
  const holding = JSON.parse(definition);
  holding.States.Hold = { Type: "Wait", Seconds: 3600, Next: holding.States.Convert.Next };
  holding.States.Convert.Next = "Hold";
  await define(JSON.stringify(holding));
  try {
    const name = await start();
    const { executionArn } = (await executionsOf(stack)).find((execution) => execution.name === name);
    await eventually(async () => {
      const { events } = await client.send(new GetExecutionHistoryCommand({ executionArn }));
      expect(events.map(({ type }) => type)).toContain("WaitStateEntered");
    });
    return { name, executionArn };
  } finally {
    await define(definition);
  }
}

/** Has one of a stack's scheduled rules call its target now, through a copy that matches an event of ours. */
export async function fireRule(stack, id) {
  const events = (action, input) => ask("events", `AWSEvents.${action}`, input);
  const { Rules } = await events("ListRules", { NamePrefix: `${stack}-${id}` });
  const [{ Name }] = Rules;
  const { Targets } = await events("ListTargetsByRule", { Rule: Name });
  const copy = unique("fired-");
  await events("PutRule", { Name: copy, EventPattern: JSON.stringify({ source: [copy] }) });
  await events("PutTargets", { Rule: copy, Targets });
  await events("PutEvents", { Entries: [{ Source: copy, DetailType: "Scheduled Event", Detail: "{}" }] });
}

/** The sum of the metric that one of a stack's alarms watches, over the last hour. */
export async function countedBy(stack, alarm) {
  const cloudWatch = (action, input) => ask("monitoring", `GraniteServiceVersion20100801.${action}`, input, "1.0");
  const { MetricAlarms } = await cloudWatch("DescribeAlarms", { AlarmNamePrefix: `${stack}-${alarm}` });
  const [{ Namespace, MetricName, Dimensions }] = MetricAlarms;
  const now = Math.ceil(Date.now() / 1000);
  const range = { StartTime: now - 3600, EndTime: now, Period: 3600, Statistics: ["Sum"] };
  const { Datapoints } = await cloudWatch("GetMetricStatistics", { Namespace, MetricName, Dimensions, ...range });
  return Datapoints.reduce((total, { Sum }) => total + Sum, 0);
}

/** Asks a function URL at the emulator's address, with the URL's own name only in the Host header. */
export async function askUrl(url, path, query) {
  const { host, hostname, protocol } = new URL(url);
  const request = { method: "GET", protocol, hostname, path, query, headers: { host } };
  const signer = await new SFNClient().config.signer();
  const { headers } = await signer.sign(request, { signingService: "lambda" });
  const address = `${process.env.AWS_ENDPOINT_URL}${path}?${new URLSearchParams(query)}`;
  const [reply] = await once(get(address, { headers }), "response");
  return { status: reply.statusCode, body: await json(reply) };
}
