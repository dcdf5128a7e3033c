/* eslint-disable no-control-regex -- the patterns match bytes */
import { InputError } from "../../base/errors.js";
import type { InputFile } from "./input-file.js";

const WORKBOOK = "a workbook: open it and save the sheet as CSV";
const unpack = (kind: string) => `${kind}: unpack it first (gzip and zip are read as they are)`;
const convert = (kind: string) => `${kind}: export the table as CSV, JSON Lines or Parquet`;

/** How files that are not tables begin, and what to tell their owner. */
const SIGNATURES: [RegExp, string][] = [
  [/^\xd0\xcf\x11\xe0/, WORKBOOK],
  [/^PK[^]{28}(\[Content_Types\]|mimetype|_rels\/|xl\/|docProps\/)/, WORKBOOK],
  [/^PK[^ -~]{2}/, "a zip archive: give it a name that ends in .zip, and do not put it inside another"],
  [/^\x1f\x8b/, unpack("compressed twice")],
  [/^BZh\d1AY/, unpack("compressed with bzip2")],
  [/^\xfd7zXZ/, unpack("compressed with xz")],
  [/^\(\xb5\/\xfd/, unpack("compressed with zstd")],
  [/^7z\xbc\xaf/, unpack("a 7-Zip archive")],
  [/^[^]{257}ustar[\0 ][0 ][0\0]/, unpack("a tar archive")],
  [/^SQLite format 3/, convert("an SQLite database")],
  [/^(Obj[^ -~\s]|ORC[^ -~]|ARROW1\0)/, convert("an Avro, ORC or Arrow file")],
  [/^%PDF-/, convert("a PDF document")],
  [/^(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html)/i, convert("a web page or XML")],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer: fetch the file itself with git lfs pull"],
  [/^(\xff\xfe\0\0|\0\0\xfe\xff)/, "in UTF-32: save it as UTF-8"],
];

/** Stops at a file of a known kind that cannot be read, and says what to do with it. */
export function refuseOtherFormats(file: InputFile, head: Buffer): void {
  const start = head.toString("latin1", 0, 300);
  const advice = SIGNATURES.find(([signature]) => signature.test(start))?.[1];
  const named = start.startsWith("PK") && /\.(xls[xmb]|ods|numbers)$/i.test(file.name) ? WORKBOOK : undefined;
  if (named ?? advice) throw new InputError(`${file.name} is ${named ?? advice}`);
}

export function isParquet(head: Buffer): boolean {
  // The marker is followed by a page header or a footer, both of which begin with an unprintable byte.
  return head.toString("latin1", 0, 4) === "PAR1" && !(head[4] >= 0x20);
}
