// One block's users in a published model: their factors, their histories and their lists.
import { descending, inGroupsOf, range } from "../../../base/arrays.js";
import { unpackStrings, type PackedStrings } from "../../../base/strings.js";
import { isZeroRow } from "../../../kernel/factors.js";
import { noColumns, rowLengths } from "../../../kernel/sparse.js";
import type { RunFiles } from "../../../runs/files.js";
import { getPack } from "../../../store/pack.js";
import { getBlockModel, getUserRatings, type BlockModel } from "../../als/checkpoint.js";
import { ROLES } from "../../als/models/model.js";
import { getRanker } from "../../evaluation/blend.js";
import type { CheckedTrainOptions } from "../../options.js";
import { getEvents } from "../../prepare/events.js";
import { getItemIds } from "../../prepare/items.js";
import type { Ratings } from "../../prepare/merge.js";
import { getSplitPlan, getSplitTotals } from "../../prepare/plans.js";
import { hasTraining, selectRatings } from "../../prepare/select.js";
import { TEST, TRAIN } from "../../prepare/split.js";
import { BATCH_USERS } from "../../ranker/candidates.js";
import { Ranking, type UserList } from "../../ranker/order.js";
import { profileOf } from "../../ranker/profile.js";
import { listsFrom, roleOf, type Winners } from "../../tuning/trial.js";
import { getCatalogue } from "../format/catalogue.js";
import { putHistories } from "../format/histories.js";
import type { LookupTable } from "../format/lookup.js";
import { putProfiles } from "../format/ranker.js";
import { putUserRecords, type StoredList } from "../format/records.js";
import { putVectors } from "../format/vectors.js";
import { modelLists, popularList, predictedRatings } from "./lists.js";
import { putFactorsTable, putListsTable } from "./tables.js";

export type PrecomputeFiles = RunFiles & { options: CheckedTrainOptions };

/** The lists of some of a block's users, and for any of its users whether they get just the popular items. */
interface BlockLists {
  lists: Map<number, StoredList>;
  isPopular(row: number): boolean;
}

export async function precomputeUsers(files: PrecomputeFiles, block: number, final: Winners): Promise<LookupTable> {
  const source = listsFrom(final);
  const [{ blocks }, entries, packedIds, model] = await Promise.all([
    getSplitPlan(files),
    getUserRatings(files, block),
    getPack<PackedStrings>(files.store, files.keys.blockIds(block)),
    getBlockModel(files, source, block),
  ]);
  const models = {
    ranking: roleOf(source) === "ranking" ? model : undefined,
    rating: final.rating === source ? model : final.rating && (await getBlockModel(files, final.rating, block)),
  };
  const ids = unpackStrings(packedIds);
  const rated = selectRatings(entries, TRAIN, TEST);
  const known = Uint8Array.from(ids, (_, row) => Number(source.fit.on === "all" || hasTraining(entries, row)));
  await putHistories(files, block, { ids: packedIds, known }, rated);
  for (const role of ROLES) {
    if (!models[role]) continue;
    await putVectors(files, role, "users", block, models[role].users);
    await putFactorsTable(files, role, "user", block, ids, models[role].users);
  }

  const quota = Math.ceil((files.options.precompute ?? Infinity) / blocks);
  const rows = quota >= ids.length ? range(ids.length) : [...descending(rowLengths(rated)).subarray(0, quota).sort()];
  const { lists, isPopular } =
    files.options.model === "auto"
      ? await rankerLists(files, block, final, model, rated, rows)
      : await namedModelLists(files, model, rated, rows);
  for (const [row, list] of lists) {
    list.ratings = models.rating && predictedRatings(models.rating, row, known[row] === 1, list.items);
  }

  const table = { owners: rows.map((row) => ids[row]), lists: [...lists.values()], itemIds: await getItemIds(files) };
  await putListsTable(files, "recommendations", block, { ...table, rated: models.rating !== undefined });
  return putUserRecords(files, block, ids, (row) => ({
    history: { start: rated.offsets[row], end: rated.offsets[row + 1] },
    known: known[row] === 1,
    popular: isPopular(row),
    list: lists.get(row),
  }));
}

async function namedModelLists(
  files: PrecomputeFiles,
  model: BlockModel,
  rated: Ratings,
  rows: number[],
): Promise<BlockLists> {
  const { top, repeats } = files.options;
  const catalogue = await files.cached(files.keys.catalogue, () => getCatalogue(files));
  const excluded = repeats ? noColumns(model.users.rows) : rated;
  const isPopular = (row: number) => isZeroRow(model.users, row);
  const scored = modelLists(
    model,
    rows.filter((row) => !isPopular(row)),
    excluded,
    catalogue,
    top,
  );
  let taken = 0;
  const listOf = (row: number) => (isPopular(row) ? popularList(row, excluded, catalogue, top) : scored[taken++]);
  return { lists: new Map(rows.map((row) => [row, listOf(row)])), isPopular };
}

/** Also stores every user's profile, from which a query can rank them again. */
async function rankerLists(
  files: PrecomputeFiles,
  block: number,
  final: Winners,
  model: BlockModel,
  rated: Ratings,
  rows: number[],
): Promise<BlockLists> {
  const [ranker, events, { periods }] = await Promise.all([
    getRanker(files, final, "all"),
    getEvents(files, block),
    getSplitTotals(files),
  ]);
  const profileFor = (row: number) => profileOf(events, row, periods?.all, TEST);
  function* allProfiles() {
    for (let row = 0; row < model.users.rows; row++) yield profileFor(row);
  }
  await putProfiles(files, block, rated.columns.length, allProfiles());

  const lists = new Map<number, UserList>();
  for (const some of inGroupsOf(rows, BATCH_USERS)) {
    new Ranking(ranker, some.map(profileFor)).lists(files.options.top).forEach((list, i) => lists.set(some[i], list));
  }
  const isShared = ranker.serves === "popular" || ranker.serves === "trending";
  return { lists, isPopular: (row) => lists.get(row)?.popular ?? (isShared || isZeroRow(model.users, row)) };
}
