import type { z } from "zod";
import { choice, number, text } from "../base/option-types.js";
import { MAX_BAD_ROWS } from "./limits.js";

const TIME_UNITS = ["seconds", "milliseconds", "microseconds", "nanoseconds", "spreadsheet", "yyyymmdd"] as const;

/** How to read the input. Whatever is left out is detected. */
export const inputOptions = {
  items: text().optional().describe("a catalogue of item titles and genres (default: the one in the input folder)"),
  columns: text()
    .optional()
    .describe("which column is which: in order (item,user,-,rating), or by name or number (user=buyer,item=2)"),
  header: choice(["yes", "no"]).optional().describe("whether the ratings begin with a row of column names"),
  delimiter: text().optional().describe("what separates the fields of the ratings: tab, space, or the characters"),
  quotes: choice(["double", "backslash", "none"])
    .optional()
    .describe("how a quote is written inside a quoted field; none if fields are never quoted"),
  encoding: text().optional().describe("the encoding of text that is not Unicode or Windows-1252, such as gbk"),
  decimal: choice(["point", "comma"]).optional().describe("the decimal mark, which decides what 1,234 means"),
  dateOrder: choice(["dmy", "mdy", "ymd"]).optional().describe("the order of day, month and year in 01/02/03"),
  timeUnit: choice(TIME_UNITS).optional().describe("what timestamps written as numbers count"),
  maxBadRows: number({ min: 0, max: MAX_BAD_ROWS, whole: true })
    .default(0)
    .describe("go on past this many unreadable rows, and keep them in a rejects file"),
};

export type InputOptions = z.output<z.ZodObject<typeof inputOptions>>;
