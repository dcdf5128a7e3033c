// Fetches a MovieLens data set into a folder, which appears whole and verified or not at all.
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { hasCode, InputError, messageOf } from "../../../base/errors.js";
import { streamContent } from "../../../input/files/bytes.js";
import { listZip } from "../../../input/files/zip.js";
import { FolderStore } from "../../../store/folder.js";
import { DATASETS, GROUPLENS } from "./datasets.js";
import { fetchChecksum, fetchToFile, type OnProgress } from "./fetch.js";
import { licenceIn } from "./licence.js";

export interface DownloadOptions {
  /** The folder to make. By default the data set's name, in the current folder. */
  out?: string;
  /** A mirror with the same zips. */
  from?: string;
  onProgress?: OnProgress;
}

export interface Download {
  dataset: string;
  folder: string;
  files: string[];
  md5: string;
  /** False where an earlier download was already there. */
  fetched: boolean;
  /** The terms of use, from the data set's own readme. */
  licence: string;
}

export async function download(dataset: string, options: DownloadOptions = {}): Promise<Download> {
  const { out = dataset, from = GROUPLENS, onProgress } = options;
  const known = DATASETS.get(dataset);
  if (!known) throw new InputError(`there is no data set "${dataset}": choose from ${[...DATASETS.keys()].join(", ")}`);
  if (!/^https?:\/\/./.test(from)) throw new InputError(`--from must be an http or https address, not "${from}"`);
  const folder = resolve(out);
  const receipt = `.${dataset}.zip.md5`;
  const fetched = !existsSync(join(folder, receipt));
  if (fetched) {
    const work = await workFolderFor(folder);
    try {
      const url = `${from.replace(/\/+$/, "")}/${dataset}.zip`;
      const expected = known.md5 ?? (await fetchChecksum(`${url}.md5`));
      const md5 = await fetchToFile(url, join(work, `${dataset}.zip`), onProgress);
      if (md5 !== expected)
        throw new Error(`${url} arrived with the MD5 ${md5}, not ${expected}. Nothing was kept: try again`);
      const unpacked = await unpack(work);
      await writeFile(join(unpacked, receipt), md5);
      await rename(unpacked, folder);
    } finally {
      await rm(work, { recursive: true, force: true });
    }
  }
  const files = (await readdir(folder)).filter((name) => !name.startsWith(".")).sort();
  const md5 = await readFile(join(folder, receipt), "utf8");
  return { dataset, folder, files, md5, fetched, licence: await licenceOf(folder, files) };
}

/** A hidden folder beside the target, so that the result can be renamed into place. */
async function workFolderFor(folder: string): Promise<string> {
  try {
    if (existsSync(folder) && (await readdir(folder)).length > 0) {
      throw new InputError(`${folder} already holds other files: name a new folder with --out`);
    }
    await mkdir(dirname(folder), { recursive: true });
    return await mkdtemp(join(dirname(folder), `.${basename(folder)}-`));
  } catch (error) {
    if (!hasCode(error, "EACCES", "EPERM", "EROFS", "ENOTDIR", "EEXIST")) throw error;
    throw new InputError(`${folder} cannot be made (${messageOf(error)}): name another folder with --out`);
  }
}

/** Unpacks the one zip in `work`. Only the last part of each name is used, so that no file lands elsewhere. */
async function unpack(work: string): Promise<string> {
  const store = new FolderStore(work);
  const open = async () => store;
  const [archive] = await store.list("");
  const unpacked = join(work, "unpacked");
  await mkdir(unpacked);
  for (const file of await listZip(open, { ...archive, location: work, name: archive.key })) {
    if (basename(file.name).startsWith(".")) continue;
    const content = streamContent(open, file, file.member?.deflated ? "deflate" : undefined);
    await writeFile(join(unpacked, basename(file.name)), content);
  }
  return unpacked;
}

async function licenceOf(folder: string, files: string[]): Promise<string> {
  const readme = files.find((name) => /^readme/i.test(name));
  if (!readme) return "The terms of use are at https://grouplens.org/datasets/movielens/.";
  return licenceIn(await readFile(join(folder, readme), "utf8")) ?? `The terms of use are in ${join(folder, readme)}.`;
}
