// Version 0.1.0, built from this repository's history with its own lock file, for a stack to upgrade from.
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const COMMIT = "ed313a2";

export const RELEASE = fileURLToPath(new URL(`../../../.cache/release-${COMMIT}`, import.meta.url));

export async function buildRelease() {
  if (existsSync(join(RELEASE, "dist/lambda/index.mjs"))) return;
  const run = promisify(execFile);
  rmSync(RELEASE, { recursive: true, force: true });
  mkdirSync(RELEASE, { recursive: true });
  await run("git", ["archive", "--output", join(RELEASE, "source.tar"), COMMIT]).catch((cause) => {
    throw new Error(`the upgrade test needs commit ${COMMIT}: in a shallow clone, run git fetch --unshallow`, {
      cause,
    });
  });
  await run("tar", ["-xf", "source.tar"], { cwd: RELEASE });
  await run("npm", ["ci", "--ignore-scripts", "--prefer-offline", "--no-audit"], { cwd: RELEASE });
  await run(process.execPath, ["scripts/build.js"], { cwd: RELEASE });
}
