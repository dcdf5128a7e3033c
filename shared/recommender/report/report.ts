// A training run's report: one HTML file that needs no script and no other file.
import { basename } from "node:path";
import type { TrainSummary } from "../summary.js";
import { cost } from "./cost.js";
import { data } from "./data.js";
import { html, type Content, type Html } from "./html.js";
import { messagesOf, opening, titleOf } from "./opening.js";
import { card, columns, section } from "./parts.js";
import { samples } from "./samples.js";
import { search } from "./search.js";
import { signals } from "./signals.js";
import { STYLE } from "./style.js";
import { winners } from "./winners.js";

export function renderReport(summary: TrainSummary): string {
  const sections = [winners, signals, samples, search, data].map((part) => part(summary));
  return page(titleOf(summary), [opening(summary), sections, cost(summary.bill), record(summary)]);
}

/** What stands where the report would have. */
export function renderApology(runId: string, warning: string): string {
  return page(`Run ${runId}`, html`<p class="notice warning">${warning}</p>`);
}

function record(summary: TrainSummary): Html {
  const { items, personal } = summary.options;
  const options = { ...summary.options, items: items && basename(items), personal: personal && basename(personal) };
  const settings = Object.entries(options)
    .filter(([, value]) => value !== undefined)
    .map(([option, value]) => html`<code>${option}: ${JSON.stringify(value)}</code> `);
  const notes = messagesOf(summary, "note").map((text) => html`<li>${text}</li>`);
  return section(
    "For the record",
    "Every figure here is also in summary.json, beside this file.",
    columns([
      card(
        "Notes",
        "What the run found and decided",
        html`<ul>
          ${notes}
        </ul>`,
      ),
      card("Options", "With the defaults filled in", html`<p>${settings}</p>`),
    ]),
  );
}

function page(title: string, body: Content): string {
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
        <title>${title} · halfstep report</title>
        ${STYLE}
      </head>
      <body>
        <main>${body}</main>
      </body>
    </html>`.toString();
}
