import { join } from "node:path";
import { expect } from "vitest";
import { z } from "zod";
import { inputOptions } from "../../../shared/input/options.js";
import { planInput } from "../../../shared/input/ratings/plan.js";
import { readRatings } from "../../../shared/input/ratings/read.js";
import { checkRatings } from "../../../shared/input/ratings/check.js";
import { withExactAge } from "../../../shared/input/ratings/max-age.js";
import { realign } from "../../../shared/input/tables/pieces.js";
import { parseOptions } from "../../../shared/base/option-types.js";
import { FolderStore } from "../../../shared/store/folder.js";
import { ConditionError, NotFoundError } from "../../../shared/store/store.js";
import { scratch } from "../../support/files.js";

export const openFolder = async (location) => new FolderStore(location);

/** A bucket in memory, which notes the prefixes that were listed. */
export function bucket(files) {
  const objects = new Map(
    Object.entries(files).map(([key, content]) => [key, { bytes: Buffer.from(content), version: "1" }]),
  );
  const listed = [];
  const store = {
    location: "s3://bucket",
    async list(prefix) {
      listed.push(prefix);
      const keys = [...objects.keys()].filter((key) => key.startsWith(prefix)).sort();
      return keys.map((key) => ({
        key,
        size: objects.get(key).bytes.length,
        version: objects.get(key).version,
        modified: 1,
      }));
    },
    async get(key, { range, ifVersion }) {
      const object = objects.get(key);
      if (!object) throw new NotFoundError(store.location, key);
      if (ifVersion !== object.version) throw new ConditionError(store.location, key);
      return { bytes: object.bytes.subarray(range.start, range.end), version: object.version };
    },
  };
  return { open: async () => store, objects, listed };
}

const throughJson = (value) => JSON.parse(JSON.stringify(value));

export async function plan(open, input, { pieceBytes = 2 ** 24, maxTasks = 40, wantsStars, ...options } = {}) {
  return throughJson(
    await planInput(
      open,
      input,
      { ...parseOptions(z.object(inputOptions), options), wantsStars },
      { pieceBytes, maxTasks },
    ),
  );
}

export function rowsOf({ users, items, values, times }) {
  return Array.from(values, (value, row) => [
    users.dictionary[users.codes[row]],
    items.dictionary[items.codes[row]],
    value,
    ...(times ? [times[row] / 1e6] : []),
  ]);
}

/** Does what the workflow does with a plan. Rows are `[user, item, rating, seconds]`. */
export async function convert(open, planned, redone = 0) {
  const batches = [];
  const titles = [];
  const reports = [];
  const keep = async (batch, given) => void (batches.push(batch), titles.push(...given));
  for (let task = 0; task < planned.pieces.length; task++) {
    reports.push(throughJson(await readRatings(open, planned, task, keep, 2_000_000)));
  }
  const realigned = realign(
    planned,
    reports.flatMap(({ pieces }) => pieces),
  );
  const again = realigned ?? withExactAge(planned, reports);
  if (again) return convert(open, throughJson(again), redone + 1);
  const checked = checkRatings(planned, reports);
  const warnings = [...planned.warnings, ...checked.warnings];
  return {
    ...{
      ...checked,
      count: checked.rows,
      rejected: checked.rejects.length,
      warnings,
      plan: planned,
      redone,
      batches,
      titles,
      reports,
    },
    get rows() {
      return batches.flatMap(rowsOf);
    },
  };
}

export async function ingest(path, options) {
  return convert(openFolder, await plan(openFolder, path, options));
}

/** Reads one file with this content. */
export async function read(content, { name = "ratings.csv", ...options } = {}) {
  const { open } = bucket({ [name]: content });
  return convert(open, await plan(open, `s3://bucket/${name}`, options));
}

/** Reads a folder of these files. */
export function readFolder(files, options) {
  return ingest(scratch(files), options);
}

export function fileWith(content, name = "file.csv") {
  return join(scratch({ [name]: content }), name);
}

/** Matches an `InputError` whose message matches. */
export function inputError(message) {
  return { name: "InputError", message: expect.stringMatching(message) };
}
