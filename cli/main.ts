#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { hasCode, messageOf } from "../shared/base/errors.js";
import { printable } from "./print/text.js";
import { version } from "./version.js";

/** Each file adds its command's arguments and action. Only the one that is asked for is loaded, so that queries start fast. */
const COMMANDS: Record<string, Record<string, () => Promise<{ default: (command: Command) => void }>>> = {
  "Train:": {
    demo: () => import("./commands/demo.js"),
    download: () => import("./commands/download.js"),
    stats: () => import("./commands/stats.js"),
    train: () => import("./commands/train.js"),
  },
  "Query:": {
    recommend: () => import("#recommend"),
    rate: () => import("./commands/rate.js"),
    similar: () => import("./commands/similar.js"),
    predict: () => import("./commands/predict.js"),
    rerank: () => import("./commands/rerank.js"),
    audience: () => import("./commands/audience.js"),
    "similar-users": () => import("./commands/similar-users.js"),
    history: () => import("./commands/history.js"),
    find: () => import("./commands/find.js"),
    export: () => import("./commands/export.js"),
    serve: () => import("./commands/serve.js"),
  },
  "Cluster and regress:": {
    cluster: () => import("./commands/cluster.js"),
    assign: () => import("./commands/assign.js"),
    regress: () => import("./commands/regress.js"),
    estimate: () => import("./commands/estimate.js"),
  },
  "Manage runs:": {
    runs: () => import("./commands/runs.js"),
    status: () => import("./commands/status.js"),
    stop: () => import("./commands/stop.js"),
    resume: () => import("./commands/resume.js"),
    rollback: () => import("./commands/rollback.js"),
    prune: () => import("./commands/prune.js"),
    erase: () => import("./commands/erase.js"),
  },
};

const program = new Command("halfstep")
  .description("Ratings in, recommendations out, no cluster.")
  .version(version)
  .commandsGroup("Help:")
  .helpCommand("help [command]", "show a command's options")
  .showHelpAfterError("(--help lists the commands and options)")
  .exitOverride();

// The SDK's notice about its later releases on Node 20 is no concern of someone using the release that is pinned here.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";

// `halfstep export | head` closes the pipe on purpose.
process.stdout.on("error", (error) => {
  if (!hasCode(error, "EPIPE")) throw error;
  process.exit(0);
});

try {
  const all = Object.entries(COMMANDS).flatMap(([group, commands]) =>
    Object.entries(commands).map(([name, load]) => ({ group, name, load })),
  );
  const asked = all.filter(({ name }) => name === process.argv[2]);
  for (const { group, name, load } of asked.length > 0 ? asked : all) {
    (await load()).default(program.command(name).helpGroup(group));
  }
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    console.error(`halfstep: ${messageOf(error).split("\n").map(printable).join("\n")}`);
    // By name, since the bundle of `recommend` has its own copy of the class.
    process.exitCode = error instanceof Error && error.name === "InputError" ? 2 : 1;
  }
}
