import { execFile } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { get } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { promisify } from "node:util";
import { ListExecutionsCommand, ListStateMachinesCommand, SFNClient } from "@aws-sdk/client-sfn";
import { scratch } from "../../support/files.js";
import { ask } from "./aws.js";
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

export async function machineOf(stack) {
  const { stateMachines } = await new SFNClient().send(new ListStateMachinesCommand());
  return stateMachines.find(({ name }) => name.includes(stack)).stateMachineArn;
}

export async function executionsOf(stack) {
  const command = new ListExecutionsCommand({ stateMachineArn: await machineOf(stack) });
  return (await new SFNClient().send(command)).executions;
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
