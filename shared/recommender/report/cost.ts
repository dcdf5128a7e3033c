// Time and cost by stage.
import { count, dollars } from "../../base/format.js";
import type { Bill, Cost } from "../../runs/bill.js";
import { html, type Html } from "./html.js";
import { bar, footnote, section, table, type Column } from "./parts.js";

export function duration(seconds: number, digits = 1): string {
  if (seconds < 100) return `${seconds.toFixed(digits)} s`;
  return seconds < 6000 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

const COLUMNS: Column[] = [
  ["Stage", "label"],
  ["", "grow"],
  ["Time", "number"],
  ["Invocations", "number extra"],
  ["GB-seconds", "number extra"],
  ["S3 requests", "number extra"],
  ["Estimate", "number"],
];

export function cost(bill: Bill): Html {
  const longest = Math.max(...bill.stages.map(({ seconds }) => seconds));
  const figures = ({ seconds, invocations, gbSeconds, reads, writes, estimatedUsd }: Cost) => [
    duration(seconds, 2),
    count(invocations),
    gbSeconds.toFixed(1),
    count(reads + writes),
    dollars(estimatedUsd),
  ];
  const rows = bill.stages.map((stage) => [stage.stage, bar(stage.seconds, longest), ...figures(stage)]);
  const total = ["In all", "", ...figures(bill)].map((cell) => html`<b>${cell}</b>`);
  const method = `The estimate prices the run’s own counts as AWS lists them for us-east-1, with ${count(bill.memoryMb)} MB a task.
    Storage, logs, the free tier and the closing steps that publish and tidy up are left out.`;
  return section(
    "Time and cost",
    "The cost is an estimate, not a bill.",
    html`<article>${table(COLUMNS, [...rows, total])} ${footnote(method)}</article>`,
  );
}
