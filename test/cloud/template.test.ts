import { execFile } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";
import { stackFromContext } from "../../infra/stack.js";
import { newApp } from "../infra/support.js";
import { pythonTool } from "./support/python.js";

it("cfn-lint has nothing to say of the stack, with a new bucket or an existing one", async () => {
  const templates = [{ url: true, alarmEmail: "team@example.com", maxModelAgeHours: 36 }, { bucket: "lake" }].map(
    (context) => {
      const app = newApp(context);
      const { templateFile } = stackFromContext(app);
      return join(app.synth().directory, templateFile);
    },
  );
  // W3005: CDK makes each function depend on its role explicitly as well as by reference.
  const args = ["--ignore-checks", "W3005", "--", ...templates];
  const [code, said] = await new Promise((resolve) =>
    execFile(pythonTool("cfn-lint"), args, (error, stdout, stderr) => resolve([error?.code ?? 0, stdout + stderr])),
  );
  expect([said, code]).toEqual(["", 0]);
});
