import { expect, it } from "vitest";
import { inputOptions } from "../../shared/input/options.js";
import { flagName } from "../../shared/base/option-types.js";
import { MODEL_NAMES } from "../../shared/recommender/als/models/model.js";
import { runOptions } from "../../shared/runs/options.js";
import { halfstep } from "../support/command.js";

it("`help train` groups the flags by their schemas, and describes each model", async () => {
  const [help, flag] = await Promise.all([halfstep(["help", "train"]), halfstep(["train", "--help"])]);
  expect(help).toEqual({ ...flag, code: 0 });
  const section = (heading) => help.stdout.split("\n\n").find((text) => text.startsWith(heading));
  for (const name of Object.keys(inputOptions)) expect(section("Reading")).toContain(`\n  ${flagName(name)} `);
  for (const name of Object.keys(runOptions)) expect(section("Running")).toContain(`\n  ${flagName(name)} `);
  for (const name of ["auto", ...MODEL_NAMES]) expect(section("Models:")).toContain(`\n  ${name} `);
  expect(section("Models:")).toContain("(default: rank 10, lambda 0.1, iterations 10)");
});
