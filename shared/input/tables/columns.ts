// Looking at a table's columns, whatever they are wanted for.
import { counted, listed, quoteForMessage } from "../../base/format.js";
import type { Cell } from "./cells.js";
import type { Inspected, Table } from "./table.js";

/** The values that the first rows have in a column. */
export function valuesIn({ sample }: Inspected, column: number): Cell[] {
  return sample.map((cells) => cells[column] ?? "").filter((cell) => cell !== "");
}

export function mostly(cells: Cell[], test: (cell: Cell) => boolean): boolean {
  const some = cells.slice(0, 100);
  return some.filter(test).length > some.length / 2;
}

/** Lower case, without punctuation, units or the type that RecBole adds (`user_id:token`). */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/:(token|float)\w*$|\([^()]*\)$|[^\p{L}\p{N}]/gu, "");
}

/** Whether this is what pandas or R call the row numbers that they write. */
export function isIndexName(name: string): boolean {
  return name.trim() === "" || /^(unnamed0|index|indexlevel0)$/.test(plainName(name));
}

/** The position of a name: spelt exactly so, or else but for case, or else but for punctuation too. */
export function indexOfName(names: string[], name: string): number {
  const spellings = [String, (text: string) => text.toLowerCase(), plainName];
  return spellings.map((spell) => names.map(spell).indexOf(spell(name))).find((column) => column >= 0) ?? -1;
}

export function columnName({ names }: Table, column: number): string {
  return names?.[column] ? quoteForMessage(names[column]) : `column ${column + 1}`;
}

export function listColumns({ names, width }: Table): string {
  return names ? listed(names.map(quoteForMessage), 12) : `${counted(width, "column")}, numbered from 1, and no header`;
}

/** What the user should know where text above rows without a header was taken for a title. */
export function warnOfTitles({ table, titles }: Inspected): string[] {
  if (table.names || titles.length === 0) return [];
  return [`${table.file.name}: passed over ${listed(titles.map(quoteForMessage), 2)} above the rows, as a title.`];
}
