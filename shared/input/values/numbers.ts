import { quoteForMessage } from "../../base/format.js";
import { BadRow, type Cell } from "../tables/cells.js";
import type { Table } from "../tables/table.js";

export type DecimalMark = "point" | "comma";

const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** A thousand and more with one mark, or a little over one with the other. */
const TWO_WAYS = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const WITH_COMMA = /^[-+]?(\d*,\d+(e[-+]?\d+)?|[1-9]\d{0,2}(\.\d{3})+(,\d+)?)$/i;
const GROUPED_BY_COMMAS = /^[-+]?[1-9]\d{0,2}((,\d{3})+|(,\d\d)+,\d{3})(\.\d+)?$/;
const GROUPED_BY_SPACES = /^[-+]?\d{1,3}([\s'’]\d{3})+([.,]\d+)?$/;

/** The number, or NaN. The mark matters only for those that can be read in two ways, which without it are NaN. */
export function parseNumber(written: string, mark?: DecimalMark): number {
  if (/^\d+(\.\d\d?)?$/.test(written)) return Number(written);
  const text = written.trim().replace(/^−/, "-");
  if (TWO_WAYS.test(text)) {
    if (!mark) return NaN;
    return Number(text.includes(",") === (mark === "comma") ? text.replace(",", ".") : text.replace(/[.,]/, ""));
  }
  if (PLAIN.test(text)) return Number(text);
  if (WITH_COMMA.test(text)) return Number(text.replaceAll(".", "").replace(",", "."));
  if (GROUPED_BY_COMMAS.test(text)) return Number(text.replaceAll(",", ""));
  if (GROUPED_BY_SPACES.test(text)) return Number(text.replace(/[\s'’]/g, "").replace(",", "."));
  return NaN;
}

export function isNumeric(cell: Cell | undefined): boolean {
  return typeof cell === "number" || (typeof cell === "string" && !Number.isNaN(parseNumber(cell, "point")));
}

/**
 * The mark that a column's values show. Where they show none, a point is a decimal point, unless the file may well come
 * from a place that groups thousands with it.
 */
export function detectMark(cells: Cell[], table: Table): DecimalMark | "point unless comma" | undefined {
  const telling = cells.filter((cell): cell is string => typeof cell === "string" && !TWO_WAYS.test(cell));
  const comma = telling.some((text) => WITH_COMMA.test(text));
  const point = telling.some((text) => (PLAIN.test(text) && text.includes(".")) || GROUPED_BY_COMMAS.test(text));
  if (comma !== point) return comma ? "comma" : "point";
  const mayGroupWithPoints = table.format === "text" && table.dialect?.delimiter === ";";
  return comma || mayGroupWithPoints ? undefined : "point unless comma";
}

export type MarkRule = ReturnType<typeof detectMark>;

/** As `parseNumber`, by what `detectMark` found, and with `true` and `false` as 1 and 0. */
export function parseValue(text: string, rule: MarkRule): number {
  const value = parseNumber(text, rule !== "point unless comma" ? rule : text.includes(",") ? undefined : "point");
  return !Number.isNaN(value) ? value : /^true$/i.test(text) ? 1 : /^false$/i.test(text) ? 0 : NaN;
}

/** A number that float32 can hold. `role` is for the message. */
export function readNumber(cell: Cell | undefined, rule: MarkRule, role: string): number {
  const value = typeof cell === "number" ? cell : typeof cell === "string" ? parseValue(cell, rule) : NaN;
  if (Number.isFinite(Math.fround(value))) return value;
  const text = String(cell ?? "").trim();
  if (text === "") throw new BadRow(`the ${role} is missing`);
  if (TWO_WAYS.test(text)) {
    throw new BadRow(
      `the ${role} ${quoteForMessage(text)} can be read in two ways: pass --decimal point or --decimal comma`,
    );
  }
  throw new BadRow(`the ${role} ${quoteForMessage(text)} is ${Number.isNaN(value) ? "not a number" : "too large"}`);
}
