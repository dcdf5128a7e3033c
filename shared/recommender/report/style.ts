import { html } from "./html.js";

// prettier-ignore
export const STYLE = html`<style>
  :root {
    color-scheme: light dark;
    --page: #f6f5f1; --card: #fff; --line: #e6e4dd; --ink: #1d2327; --soft: #636b72;
    --model: #0f7b84; --faint: #93c9cc; --baseline: #b4b8ba; --test: #e0a030;
    --good: #17753f; --bad: #b3362b; --warning: #8a5a00;
  }
  @media (prefers-color-scheme: dark) {
    :root {
      --page: #121619; --card: #1b2125; --line: #2d353b; --ink: #e7eaec; --soft: #9aa4ab;
      --model: #4cc3cb; --faint: #2b6d73; --baseline: #616b72; --test: #d9a441;
      --good: #62cf8d; --bad: #f58f84; --warning: #e8b95c;
    }
  }

  * { box-sizing: border-box; margin: 0; }
  body { background: var(--page); color: var(--ink); font: 14px/1.45 Inter, system-ui, sans-serif; overflow-wrap: anywhere; }
  main { max-width: 1120px; margin: auto; padding: 32px 24px 56px; }
  h1 { font-size: 32px; line-height: 1.2; letter-spacing: -0.02em; margin: 4px 0 8px; }
  h2 { font-size: 19px; letter-spacing: -0.01em; }
  h3 { font-size: 15px; }
  b, h2, h3 { font-weight: 600; }
  ul { padding-left: 18px; }
  code { display: inline-block; margin: 0 2px 6px 0; padding: 1px 6px; border-radius: 4px; background: var(--page); font-size: 12px; }
  summary { margin-top: 10px; color: var(--model); cursor: pointer; font-size: 13px; }
  header p, .about, .footnote, .tiles p { color: var(--soft); }

  .opening { margin-bottom: 18px; }
  .opening .brand { color: var(--model); font-weight: 700; }
  .brand span { color: var(--soft); font-weight: 400; }
  .tag { display: inline-block; padding: 0 7px; border-radius: 9px; font-size: 11.5px; }
  .genre { margin-left: 4px; background: hsl(var(--hue) 70% 50% / 0.17); color: color-mix(in srgb, hsl(var(--hue) 70% 45%) 40%, var(--ink)); }
  .opening .tag { margin-right: 6px; border: 1px solid; border-radius: 12px; font-size: 12px; font-weight: 600; }
  .notice { margin-top: 8px; padding: 9px 14px; border-left: 3px solid var(--mark, var(--model)); border-radius: 4px; background: var(--card); }
  .notice b { color: var(--mark, var(--model)); }
  .good { --mark: var(--good); }
  .bad { --mark: var(--bad); }
  .warning { --mark: var(--warning); }
  .tag:is(.good, .bad), .tiles :is(.good, .bad) { color: var(--mark); font-weight: 600; }

  .tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 14px; margin-top: 14px; font-size: 13px; }
  .tiles strong { font-size: 28px; font-weight: 650; letter-spacing: -0.02em; }
  article, .tiles div { padding: 16px 18px; border: 1px solid var(--line); border-radius: 10px; background: var(--card); }
  section { margin-top: 32px; }
  section > header { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 14px; }
  :is(section, details) > :is(article, .columns) { margin-top: 14px; }
  .columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(380px, 100%), 1fr)); gap: 14px; }
  article .columns { gap: 8px 52px; }
  h3 small { margin-left: 8px; color: var(--soft); font-size: 13px; font-weight: 400; }
  .about { margin-bottom: 8px; font-size: 13px; }
  .footnote { margin-top: 10px; font-size: 12.5px; }

  .scrolls { overflow-x: auto; }
  table { width: 100%; margin-top: 4px; border-collapse: collapse; font-size: 13.5px; }
  th, td { padding: 4px 0 4px 16px; text-align: left; }
  :is(th, td):first-child { padding-left: 0; }
  th { color: var(--soft); font-size: 12px; font-weight: 500; white-space: nowrap; }
  td { border-top: 1px solid var(--line); }
  tbody:first-child tr:first-child td { border-top: 0; }
  .number { text-align: right; font-variant-numeric: tabular-nums; }
  .number, .label { width: 1%; white-space: nowrap; }
  .name { width: 55%; }
  .id { width: 25%; }
  .won { color: var(--model); }

  svg { display: block; width: 100%; }
  .bar { height: 10px; min-width: 36px; }
  .pair .bar { height: 6px; margin: 2px 0; }
  .stripes { height: 22px; margin: 12px 0 8px; border-radius: 5px; }
  .key { margin-right: 14px; white-space: nowrap; }
  .key i { display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 2px; background: var(--paint); }
  .key .dashed { width: 16px; height: 4px; border-top: 2px dashed var(--test); border-radius: 0; }
  rect { fill: var(--paint); }
  .model, .train { --paint: var(--model); }
  .faint, .validation { --paint: var(--faint); }
  .baseline { --paint: var(--baseline); }
  .test { --paint: var(--test); }

  .plot { padding: 12px 10px 36px 48px; }
  .plot > svg { height: 190px; overflow: visible; }
  .plot + .footnote { margin-top: 6px; }
  text { fill: var(--soft); font-size: 11px; text-anchor: middle; }
  text.end { text-anchor: end; }
  .grid { stroke: var(--line); }
  line.dashed { stroke: var(--test); stroke-width: 1.5; stroke-dasharray: 5 4; }
  .fit { color: var(--baseline); stroke-width: 1.25; }
  .fit:hover { color: var(--ink); }
  .fit.winner { color: var(--model); stroke-width: 2.5; }
  .fit line { stroke: currentColor; }
  .fit circle { fill: currentColor; }

  @media (max-width: 600px) {
    main { padding: 20px 12px 36px; }
    h1 { font-size: 26px; }
    article, .tiles div { padding: 12px 14px; }
    .tiles strong { font-size: 22px; }
    th, td { padding-left: 10px; }
    .extra { display: none; }
  }
  @media print {
    article { break-inside: avoid; }
  }
</style>`;
