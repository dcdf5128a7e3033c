// Starts LocalStack for the whole suite, unless AWS_ENDPOINT_URL names one that is running already.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { installPythonTools, pythonTool } from "./python.js";
import { buildRelease } from "./release.js";

const LOG = ".cache/localstack.log";
const START_MILLISECONDS = 180_000;

export default async function setUp({ provide }) {
  await Promise.all([installPythonTools(), buildRelease()]);
  const given = process.env.AWS_ENDPOINT_URL;
  if (given) return provide("endpoint", given);

  const port = await freePort();
  const endpoint = `http://127.0.0.1:${port}`;
  const home = mkdtempSync(join(tmpdir(), "halfstep-localstack-"));
  mkdirSync(dirname(LOG), { recursive: true });
  const log = openSync(LOG, "w");
  const emulator = spawn(pythonTool("python"), ["-m", "localstack.runtime.main"], {
    // In a process group of its own, so that its Lambdas end with it.
    detached: true,
    stdio: ["ignore", log, log],
    env: {
      PATH: process.env.PATH,
      HOME: home,
      FILESYSTEM_ROOT: home,
      GATEWAY_LISTEN: `127.0.0.1:${port}`,
      LOCALSTACK_HOST: `localhost:${port}`,
      // No telemetry, download, name server or Docker: it talks to the tests alone.
      DISABLE_EVENTS: "1",
      SKIP_SSL_CERT_DOWNLOAD: "1",
      DNS_ADDRESS: "0",
      DOCKER_HOST: `unix://${home}/no-docker`,
      AWS_EC2_METADATA_DISABLED: "true",
      ...nodeExecutor(home),
    },
  });
  const ended = once(emulator, "exit");
  const kill = () =>
    emulator.exitCode === null && emulator.signalCode === null && process.kill(-emulator.pid, "SIGKILL");
  process.once("exit", kill);

  const answers = () =>
    fetch(`${endpoint}/_localstack/health`).then(
      ({ ok }) => ok,
      () => false,
    );
  for (const deadline = Date.now() + START_MILLISECONDS; !(await answers()); await sleep(200)) {
    if (emulator.exitCode !== null || Date.now() > deadline) throw new Error(`LocalStack did not start: see ${LOG}`);
  }
  provide("endpoint", endpoint);
  return async () => {
    kill();
    await ended;
    rmSync(home, { recursive: true, force: true });
  };
}

/** The variables that have LocalStack run Lambdas with our plugin. It finds plugins by their packages' metadata. */
function nodeExecutor(home) {
  const packages = join(home, "packages");
  const metadata = join(packages, "node_executor-1.dist-info");
  mkdirSync(metadata, { recursive: true });
  writeFileSync(join(metadata, "METADATA"), "Metadata-Version: 2.1\nName: node_executor\nVersion: 1\n");
  writeFileSync(
    join(metadata, "entry_points.txt"),
    "[localstack.lambda.runtime_executor]\nnode = node_executor:NodeExecutorPlugin\n",
  );
  return {
    PYTHONPATH: packages + delimiter + fileURLToPath(new URL("lambda", import.meta.url)),
    LAMBDA_RUNTIME_EXECUTOR: "node",
    // Each idle Lambda is a process of 100 MB.
    LAMBDA_KEEPALIVE_MS: "90000",
    LAMBDA_IGNORE_ARCHITECTURE: "1",
    LAMBDA_NODE: process.env.LAMBDA_NODE ?? process.execPath,
  };
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}
