import fc from "fast-check";
import { enableRelaxedSimd } from "../../shared/kernel/instance.js";
import { afterAll } from "vitest";
import { removeScratch } from "./files.js";

// This runs for each test file, whereas a module that test files import may be loaded only once.
afterAll(removeScratch);

// As the command, the library and the Lambdas do, so that what tests compute in their own thread rounds the same way.
enableRelaxedSimd();

fc.configureGlobal({ seed: 20_260_101 });

// A test that forgets to name its own server meets a closed port on loopback, never AWS.
Object.assign(process.env, {
  AWS_ACCESS_KEY_ID: "test",
  AWS_SECRET_ACCESS_KEY: "test",
  AWS_REGION: "us-east-1",
  AWS_ENDPOINT_URL: "http://127.0.0.1:1",
  AWS_EC2_METADATA_DISABLED: "true",
  CDK_DISABLE_CLI_TELEMETRY: "true",
});
delete process.env.AWS_PROFILE;
delete process.env.AWS_SESSION_TOKEN;
