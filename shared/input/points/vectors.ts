// The ways in which MLlib and Spark ML spell a vector or a labelled point. Anything wrong is a `BadRow`.
import { counted, quoteForMessage } from "../../base/format.js";
import { BadRow, Nested, unlessBad, type Cell } from "../tables/cells.js";
import { readNumber } from "../values/numbers.js";
import { MAX_DIMENSIONS, type Vector } from "./points.js";

/** The label is left as text, since only regression reads it. */
export interface Labelled {
  label?: string;
  vector: Vector;
}

const DENSE = /^\[([^[\]]*)\]$/;
const SPARSE = /^\(\s*(\d+)\s*,\s*\[([^[\]]*)\]\s*,\s*\[([^[\]]*)\]\s*\)$/;
const FORMS = "write it as [1.0,0.0,3.0] or as (3,[0,2],[1.0,3.0])";

/** Lists are cut at commas, or else at spaces, as NumPy prints them. */
const entriesOf = (list: string) => (list.trim() === "" ? [] : list.trim().split(list.includes(",") ? "," : /\s+/));

function numberOf(entry: unknown, role: string): number {
  // `Number` is much the quicker, but also takes blanks and hexadecimal, which come out whole.
  const value = typeof entry === "number" ? entry : typeof entry === "string" ? Number(entry) : NaN;
  const isSure = typeof entry === "number" || !Number.isInteger(value) || /^-?\d+(\.0*)?$/.test(String(entry));
  return isSure && Number.isFinite(Math.fround(value)) ? value : readNumber(String(entry ?? ""), "point", role);
}

function dense(entries: ArrayLike<unknown>): Vector {
  checkSize(entries.length);
  const values: number[] = [];
  for (let i = 0; i < entries.length; i++) values.push(numberOf(entries[i], "feature"));
  return { size: values.length, values };
}

function checkSize(size: number): void {
  if (size === 0) throw new BadRow("the vector is empty");
  if (size > MAX_DIMENSIONS) {
    throw new BadRow(
      `the point has ${counted(size, "feature")}, and the limit is ${counted(MAX_DIMENSIONS, "feature")}`,
    );
  }
}

/** `base` is the index of the first feature. */
function sparse(size: number, written: ArrayLike<unknown>, entries: ArrayLike<unknown>, base = 0): Vector {
  if (written.length !== entries.length) {
    throw new BadRow(`the vector has ${counted(entries.length, "value")} for ${written.length} indices`);
  }
  const indexes: number[] = [];
  const values: number[] = [];
  for (let i = 0; i < written.length; i++) {
    const index = numberOf(written[i], "index") - base;
    if (index === -1 && base === 1)
      throw new BadRow("LIBSVM counts features from 1: pass --zero-based if this has a 0");
    if (!Number.isInteger(index) || index < 0)
      throw new BadRow(`${quoteForMessage(String(written[i]))} is not an index`);
    if (index <= indexes[i - 1]) throw new BadRow(`the index ${index + base} is out of order or repeated`);
    if (index >= size)
      throw new BadRow(`the index ${index + base} lies beyond the ${counted(size, "feature")} allowed`);
    indexes.push(index);
    values.push(numberOf(entries[i], "feature"));
  }
  return { size, values, indexes };
}

function sized(size: unknown, indexes: ArrayLike<unknown>, entries: ArrayLike<unknown>): Vector {
  if (!Number.isInteger(size) || Number(size) < 0) throw new BadRow("the sparse vector has no size");
  checkSize(Number(size));
  return sparse(Number(size), indexes, entries);
}

/** `[1.0,0.0,3.0]` or `(3,[0,2],[1.0,3.0])` */
function parseVector(text: string): Vector {
  const list = DENSE.exec(text);
  if (list) return dense(entriesOf(list[1]));
  const parts = SPARSE.exec(text);
  if (parts) return sized(Number(parts[1]), entriesOf(parts[2]), entriesOf(parts[3]));
  throw new BadRow(text === "" ? "the vector is missing" : `${quoteForMessage(text)} is not a vector: ${FORMS}`);
}

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

/** A list of numbers, Spark ML's struct of `size`, `indices` and `values`, or either as MLlib prints it. */
export function vectorOf(value: unknown): Vector {
  if (value instanceof Nested) return vectorOf(value.source);
  if (isList(value)) return dense(value);
  if (typeof value !== "object" || value === null) return parseVector(String(value ?? "").trim());
  const { size, indices, values } = value as Record<string, unknown>;
  if (!isList(values)) throw new BadRow("the vector is an object without a list of values");
  return isList(indices) ? sized(size, indices, values) : dense(values);
}

/** The cell's vector, if it holds one. */
export function vectorIn(cell: Cell | undefined): Vector | undefined {
  return cell instanceof Nested || /^[[(]/.test(String(cell)) ? unlessBad(() => vectorOf(cell)) : undefined;
}

/** A vector, `(label,vector)`, `label,vector`, `label,f1 f2 …` or `f1 f2 …` */
export function parsePoint(line: string): Labelled {
  if (line[0] === "[" || SPARSE.test(line)) return { vector: parseVector(line) };
  const text = line[0] === "(" && line.endsWith(")") ? line.slice(1, -1) : line;
  const comma = text.indexOf(",");
  const rest = text.slice(comma + 1).trim();
  const vector = /^[[(]/.test(rest) ? parseVector(rest) : dense(rest.split(/\s+/));
  return { label: comma < 0 ? undefined : text.slice(0, comma), vector };
}

/** `label index:value index:value …`, with at most `limit` features. Its size is as far as its indexes reach. */
export function parseLibsvm(line: string, base: number, limit: number): Labelled {
  const words = line.split("#", 1)[0].trim().split(/\s+/);
  const label = words[0].includes(":") ? undefined : words.shift();
  const indexes: string[] = [];
  const entries: string[] = [];
  for (const word of words) {
    const colon = word.indexOf(":");
    if (colon < 0) throw new BadRow(`${quoteForMessage(word)} is not an index and a value, such as 3:0.5`);
    if (word.startsWith("qid:")) continue;
    indexes.push(word.slice(0, colon));
    entries.push(word.slice(colon + 1));
  }
  const vector = sparse(limit, indexes, entries, base);
  return { label, vector: { ...vector, size: indexes.length && Number(indexes.at(-1)) - base + 1 } };
}
