import { BadRow, cellOf, type Cell } from "../tables/cells.js";

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** One line's object. Whole numbers too long for a double come back as text, digit for digit. */
export function parseObject(text: string): Map<string, Cell> {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new BadRow("the line is not valid JSON");
  }
  if (/\d{16}/.test(text)) {
    value = JSON.parse(text.replace(STRING_OR_NUMBER, (token) => (/^-?\d{16,}$/.test(token) ? `"${token}"` : token)));
  }
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new BadRow("the line is not a JSON object");
  }
  return new Map(Object.entries(value).map(([name, field]) => [name, cellOf(field)]));
}
