import { createHash } from "node:crypto";
import { basename, dirname, resolve } from "node:path";
import type { OpenStore } from "../../store/store.js";
import { explainAccess, type InputFile } from "./input-file.js";

export interface FoundFiles {
  files: InputFile[];
  /** Whether the input named one file, rather than a folder or an archive of several. */
  single: boolean;
}

const HIDDEN = /(^|\/)([._]|~\$)/;
const NOTES = /^(read_?me|licen[cs]e|copying|notice|changelog|checksums?|(md5|sha\d*)sums?|manifest)([._-].*)?$/i;
const DEBRIS = /^(thumbs\.db|desktop\.ini)$|(\$folder\$|~)$/i;
const NOT_DATA = /\.(crc|md5|sha\d*|sig|asc|md|rst|pdf|html?|png|jpe?g|sh|pl|py|ipynb|tmp|bak|part|crdownload)$/i;

const RUN_REQUEST = /^(|.*\/)runs\/[^/]+\/request\.json$/;
const STORE_FOLDERS = /^(runs|status|live)\//;

/** Whether this is a marker, a checksum, a readme, a hidden file or the like. Give the key from the input's folder on. */
export function isIgnoredName(key: string): boolean {
  const name = key.slice(key.lastIndexOf("/") + 1);
  return name === "" || HIDDEN.test(key) || NOTES.test(name) || DEBRIS.test(name) || NOT_DATA.test(name);
}

/** The file at a path or an `s3://` address, or the files below it, with zip archives opened. */
export async function findFiles(open: OpenStore, input: string): Promise<FoundFiles> {
  const { objects, single } = await listObjects(open, input).catch((error: unknown) => {
    throw explainAccess(error, input);
  });
  const files: InputFile[] = [];
  for (const file of objects) {
    if (/\.zip$/i.test(file.key) && file.size > 0) {
      const members = await (await import("./zip.js")).listZip(open, file);
      files.push(...members.filter(({ name }) => !isIgnoredName(name.slice(file.name.length + 1))));
    } else files.push(file);
  }
  return { files, single: single && files.length === 1 };
}

async function listObjects(open: OpenStore, input: string): Promise<{ objects: InputFile[]; single: boolean }> {
  const { location, key } = splitAddress(input);
  const store = await open(location);
  const prefix = key === "" ? "" : `${key}/`;
  const below = await store.list(prefix);
  if (below.length > 0 || key === "") {
    const objects = below.map((info) => ({ ...info, location, name: info.key.slice(prefix.length) }));
    // A store may lie inside the input folder, and what a run wrote there must not be read back as more input.
    const stores = new Set(objects.flatMap(({ name }) => RUN_REQUEST.exec(name)?.[1] ?? []));
    const isOutput = (name: string) =>
      [...stores].some((store) => name.startsWith(store) && STORE_FOLDERS.test(name.slice(store.length)));
    return { objects: objects.filter(({ name }) => !isIgnoredName(name) && !isOutput(name)), single: false };
  }
  const exact = (await store.list(key)).filter((info) => info.key === key);
  return { objects: exact.map((info) => ({ ...info, location, name: basename(key) })), single: true };
}

function splitAddress(input: string): { location: string; key: string } {
  const inBucket = /^(s3:\/\/[^/]+)\/?(.*?)\/*$/.exec(input);
  if (inBucket) return { location: inBucket[1], key: inBucket[2] };
  const path = resolve(input);
  return { location: dirname(path), key: basename(path) };
}

export interface InputVersion {
  /** Changes whenever one of the files is replaced, added or removed. */
  fingerprint: string;
  /** When the newest of them was written, in milliseconds since 1970. */
  modified: number;
}

export function versionOf(files: InputFile[]): InputVersion {
  const pins = files.map(({ location, key, version }) => JSON.stringify([location, key, version]));
  return {
    fingerprint: createHash("sha256").update(pins.sort().join("\n")).digest("hex").slice(0, 32),
    modified: files.reduce((newest, file) => Math.max(newest, file.modified), 0),
  };
}
