// What a case finds is a comparison, a table or a note. These make them, and print them as Markdown.

/** Three significant digits, but every digit of a larger number. */
export const figure = (value) =>
  value.toLocaleString("en", value >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
export const duration = (seconds) => (seconds < 1 ? `${figure(seconds * 1000)} ms` : `${figure(seconds)} s`);
export const megabytes = (bytes) => figure(bytes / 2 ** 20);
export const yesOrNo = (holds) => (holds ? "yes" : "**no**");

/** `ours` and `theirs` have `seconds` and `peakMb`, and a `quality` where a `metric` is named. */
export function comparison({ work, peer, ours, theirs, metric }) {
  return { kind: "comparison", work, peer, ours, theirs, metric, ratio: theirs.seconds / ours.seconds };
}

export const table = (title, header, rows) => ({ kind: "table", title, header, rows });
export const note = (text) => ({ kind: "note", text });

const COMPARISON_HEADER = ["Work", "halfstep", "Peer", "Ratio", "Peak MB", "Quality", "Runs"];

function comparisonRow({ work, peer, ours, theirs, metric, ratio }) {
  const both = (show) => [ours, theirs].map(show).join(" / ");
  const quality = (side) => side.quality.toLocaleString("en", { maximumFractionDigits: 4 });
  return [
    work,
    duration(ours.seconds),
    `${peer}: ${duration(theirs.seconds)}`,
    ratio >= 1 ? `${figure(ratio)}× faster` : `${figure(1 / ratio)}× the time`,
    both(({ peakMb }) => (peakMb ? figure(Math.round(peakMb)) : "–")),
    metric ? `${metric} ${both(quality)}` : "",
    both(({ runs }) => runs),
  ];
}

function markdownTable({ title, header, rows }) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  return [`### ${title}`, "", ...lines].join("\n");
}

/** All comparisons in one table, then the rest in order, with nothing said twice. */
export function markdown(findings) {
  const rows = findings.filter(({ kind }) => kind === "comparison").map(comparisonRow);
  const compared = table("Beside the peers (medians; pairs are halfstep / peer)", COMPARISON_HEADER, rows);
  const parts = [...(rows.length > 0 ? [compared] : []), ...findings.filter(({ kind }) => kind !== "comparison")];
  return [...new Set(parts.map((part) => part.text ?? markdownTable(part)))].join("\n\n");
}

/** One finding, for someone who is watching the run. */
export function brief(finding) {
  return finding.kind === "comparison" ? comparisonRow(finding).filter(Boolean).join(" | ") : markdown([finding]);
}
