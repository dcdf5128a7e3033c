import { count } from "../base/format.js";

/** `a, b, c and 12 more` */
export function listed(names: string[], most = 5): string {
  const shown = names.slice(0, most).join(", ");
  return names.length > most ? `${shown} and ${count(names.length - most)} more` : shown;
}

/** A value from a file, made safe and short enough for a message. */
export function quoteForMessage(value: string): string {
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}

/** One sentence for all files of the same layout: `Ratings: a.csv, b.csv (comma-separated).` */
export function describeLayouts<Source extends { table: { file: { name: string } } }>(
  label: string,
  sources: Source[],
  layoutOf: (source: Source) => string,
): string[] {
  const byLayout = new Map<string, string[]>();
  for (const source of sources) {
    const layout = layoutOf(source);
    if (!byLayout.get(layout)?.push(source.table.file.name)) byLayout.set(layout, [source.table.file.name]);
  }
  return [...byLayout].map(([layout, names]) => `${label}: ${listed(names, 3)} (${layout}).`);
}
