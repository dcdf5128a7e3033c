import type { Command } from "commander";
import { DATASETS, GROUPLENS } from "../../shared/recommender/datasets/download/datasets.js";
import type { Download } from "../../shared/recommender/datasets/download/download.js";
import { show, withCommonFlags, type CommonFlags } from "../common.js";
import { printable, table } from "../print/text.js";

export default function downloadCommand(command: Command): void {
  const choices = table([...DATASETS].map(([name, { summary }]) => [name, summary]));
  withCommonFlags(command)
    .description("fetch a MovieLens data set from GroupLens, verify it and show its licence")
    .argument("<name>", "the data set")
    .option("--out <folder>", "the folder to make (default: the data set's name)")
    .option("--from <url>", "a mirror to fetch from", GROUPLENS)
    .addHelpText("after", ["", "Data sets:", ...choices].join("\n"))
    .action(async (name: string, { out, from, json }: CommonFlags & { out?: string; from: string }) => {
      const { download } = await import("../../shared/recommender/datasets/download/download.js");
      const result = await download(name, { out, from, onProgress: progressOf(name) }).finally(endProgress);
      show({ json }, result, describe);
    });
}

/** One line that updates itself on a terminal, and a line for each quarter in a log. */
function progressOf(name: string) {
  const megabytes = (bytes: number) => (bytes / 1e6).toFixed(1);
  let shown = -1;
  return (received: number, total?: number) => {
    const steps = process.stderr.isTTY ? 100 : 4;
    const step = Math.floor((steps * received) / (total ?? 100e6));
    if (step === shown) return;
    shown = step;
    const line = `Fetching ${name}: ${megabytes(received)}${total ? ` of ${megabytes(total)}` : ""} MB`;
    process.stderr.write(process.stderr.isTTY ? `\r${line}` : `${line}\n`);
  };
}

function endProgress(): void {
  if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
}

function describe({ dataset, folder, md5, fetched, licence }: Download): string[] {
  return [
    `${dataset} is ${fetched ? "now" : "already"} in ${folder} (MD5 ${md5}, verified).`,
    "",
    "Its licence:",
    "",
    ...licence.split("\n").map((line) => `  ${printable(line)}`.trimEnd()),
    "",
    `Next: halfstep train ${/[^\w./-]/.test(folder) ? `"${folder}"` : folder}`,
  ];
}
