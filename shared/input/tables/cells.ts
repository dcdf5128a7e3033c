import { counted } from "../../base/format.js";

/** A time that the file itself types as one. */
export class Moment {
  constructor(readonly microseconds: number) {}

  toString(): string {
    return new Date(this.microseconds / 1000).toJSON() ?? String(this.microseconds);
  }
}

/** A list or an object, which cannot be an id or a number. */
export class Nested {
  constructor(
    readonly source: object,
    private readonly depth = 0,
  ) {}

  get values(): string[] {
    return Object.values(this.source).map((inner) => String(cellOf(inner, this.depth + 1)));
  }

  toString(): string {
    return this.values.join("|");
  }
}

/** One value of a row. A missing one is "". */
export type Cell = string | number | Moment | Nested;

/** Thrown by whoever takes rows, to have this one counted as bad. The message is the reason. */
export class BadRow extends Error {
  override readonly name = "BadRow";
}

/** What `read` gives, or nothing where it meets a bad row. */
export function unlessBad<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof BadRow) return undefined;
    throw error;
  }
}

export function requireFields(cells: Cell[], needed: number, width: number): void {
  if (cells.length < needed)
    throw new BadRow(`the row has ${counted(cells.length, "field")} where ${width} are expected`);
}

/** The cell for a value from JSON or Parquet. */
export function cellOf(value: unknown, depth = 0): Cell {
  if (typeof value === "string" || typeof value === "number" || value instanceof Moment) return value;
  if (value === null || value === undefined || depth > 4) return "";
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value !== "object") return String(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return new Nested(value, depth);
  // MongoDB exports wrap ids, dates and long numbers: {"$oid": "…"}.
  const [first, ...others] = Object.entries(value);
  return others.length === 0 && first?.[0].startsWith("$") ? cellOf(first[1], depth + 1) : new Nested(value, depth);
}
