import { chmodSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratch } from "../support/files.js";
import { findPython } from "./support/python.js";

/** The environment of a machine that has only these Pythons, by path. */
function machineWith(versions) {
  const scripts = Object.entries(versions).map(([path, version]) => [path, `#!/bin/sh\necho Python ${version}\n`]);
  const home = scratch(Object.fromEntries(scripts));
  for (const [path] of scripts) chmodSync(join(home, path), 0o755);
  return { HOME: home, PATH: join(home, "bin") };
}

it("says which Python it found, and what to do, if that is too old for LocalStack", () => {
  expect(() => findPython(machineWith({ "bin/python3": "3.12.1" }))).toThrow(
    /needs Python 3\.13 or later, and only Python 3\.12\.1 was found\. Install one/,
  );
});

it("takes one that pyenv has, though another is selected", () => {
  const fit = ".pyenv/versions/3.13.0/bin/python";
  const env = machineWith({ "bin/python3": "3.11.7", ".pyenv/versions/3.9.1/bin/python": "3.9.1", [fit]: "3.13.0" });
  expect(findPython(env)).toBe(join(env.HOME, fit));
});
