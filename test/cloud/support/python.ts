// LocalStack and cfn-lint are Python programs. They are installed, pinned, into a folder that git ignores.
import { execFile, spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const VENV = fileURLToPath(new URL("../../../.venv-cloud", import.meta.url));
const REQUIREMENTS = fileURLToPath(new URL("../requirements.txt", import.meta.url));

/** LocalStack installs on less, but its S3 then fails to load. */
const OLDEST_MINOR = 13;

export const pythonTool = (name) => join(VENV, "bin", name);

/** What a command prints, or nothing if it is missing or fails. */
function outputOf(command, args, env) {
  const { status, stdout } = spawnSync(command, args, { env, encoding: "utf8" });
  return status === 0 ? stdout.trim() : "";
}

/** Those on the path, and then pyenv's, whose shims refuse to run a version that is not selected. */
function candidates(env) {
  if (env.PYTHON) return [env.PYTHON];
  const root = env.PYENV_ROOT || outputOf("pyenv", ["root"], env) || join(env.HOME ?? "", ".pyenv");
  const versions = join(root, "versions");
  const installed = existsSync(versions) ? readdirSync(versions).sort().reverse() : [];
  return ["python3.13", "python3", ...installed.map((name) => join(versions, name, "bin", "python"))];
}

export function findPython(env = process.env) {
  const tooOld = new Set();
  for (const command of candidates(env)) {
    const version = outputOf(command, ["--version"], env);
    if (Number(/^Python 3\.(\d+)/.exec(version)?.[1]) >= OLDEST_MINOR) return command;
    if (version) tooOld.add(version);
  }
  const found = tooOld.size > 0 ? `only ${[...tooOld].join(", ")}` : "none";
  throw new Error(
    `LocalStack needs Python 3.${OLDEST_MINOR} or later, and ${found} was found. ` +
      "Install one (for example with `pyenv install 3.13`), or set PYTHON to its path.",
  );
}

export async function installPythonTools() {
  const installed = join(VENV, "requirements.txt");
  if (existsSync(installed) && readFileSync(installed).equals(readFileSync(REQUIREMENTS))) return;
  const python = findPython();
  console.log(`Installing LocalStack and cfn-lint into ${VENV}, with ${python}`);
  const run = promisify(execFile);
  await run(python, ["-m", "venv", "--clear", VENV]);
  // The list is all that is needed, and most of its modules are never loaded: resolving and compiling would take a minute.
  await run(pythonTool("pip"), ["install", "--quiet", "--no-deps", "--no-compile", "--requirement", REQUIREMENTS]);
  copyFileSync(REQUIREMENTS, installed);
}
