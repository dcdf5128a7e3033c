// One block's share of a published model: its users' factors, histories and lists, and its items' similar items.
import { descending, range } from "../../../base/arrays.js";
import { unpackStrings, type PackedStrings } from "../../../base/strings.js";
import { isZeroRow } from "../../../kernel/factors.js";
import { rowLengths } from "../../../kernel/sparse.js";
import type { RunFiles } from "../../../runs/files.js";
import { getPack } from "../../../store/pack.js";
import { getBlockModel, getItemSide, getUserRatings } from "../../als/checkpoint.js";
import { ROLES } from "../../als/models/model.js";
import { getItemIds, getPopularity } from "../../prepare/items.js";
import { getSplitPlan } from "../../prepare/plans.js";
import { hasTraining } from "../../prepare/select.js";
import { listsFrom, roleOf, type Winners } from "../../tuning/trial.js";
import { getCatalogue } from "../format/catalogue.js";
import { putHistories } from "../format/histories.js";
import type { LookupTable } from "../format/lookup.js";
import { putSimilarRecords, putUserRecords, type StoredList } from "../format/records.js";
import { putVectors } from "../format/vectors.js";
import { modelLists, popularList, predictedRatings, similarLists } from "./lists.js";
import { putFactorsTable, putListsTable } from "./tables.js";

export interface Serving {
  final: Winners;
  /** Whether everybody gets the popular items. */
  popular: boolean;
  top: number;
  precompute?: number;
}

export async function precomputeUsers(files: RunFiles, block: number, serving: Serving): Promise<LookupTable> {
  const { final, top, precompute = Infinity } = serving;
  const source = listsFrom(final);
  const [{ blocks }, rated, catalogue, packedIds, model] = await Promise.all([
    getSplitPlan(files),
    getUserRatings(files, block),
    files.cached(files.keys.catalogue, () => getCatalogue(files)),
    getPack<PackedStrings>(files.store, files.keys.blockIds(block)),
    getBlockModel(files, source, block),
  ]);
  const models = {
    ranking: roleOf(source) === "ranking" ? model : undefined,
    rating: final.rating === source ? model : final.rating && (await getBlockModel(files, final.rating, block)),
  };
  const ids = unpackStrings(packedIds);
  const { offsets } = rated;
  const known = (row: number) => source.fit.on === "all" || hasTraining(rated, row);
  await putHistories(
    files,
    block,
    { ids: packedIds, known: Uint8Array.from(ids, (_, row) => Number(known(row))) },
    rated,
  );
  for (const role of ROLES) {
    if (!models[role]) continue;
    await putVectors(files, role, "users", block, models[role].users);
    await putFactorsTable(files, role, "user", block, ids, models[role].users);
  }

  const popular = range(ids.length).map((row) => serving.popular || isZeroRow(model.users, row));
  const quota = Math.ceil(precompute / blocks);
  const rows = quota >= ids.length ? range(ids.length) : [...descending(rowLengths(rated)).subarray(0, quota).sort()];
  const scored = modelLists(
    model,
    rows.filter((row) => !popular[row]),
    rated,
    catalogue,
    top,
  );
  const lists = new Map<number, StoredList>();
  let taken = 0;
  for (const row of rows) {
    const list = popular[row] ? popularList(row, rated, catalogue, top) : scored[taken++];
    lists.set(row, { ...list, ratings: models.rating && predictedRatings(models.rating, row, known(row), list.items) });
  }

  const table = { owners: rows.map((row) => ids[row]), lists: [...lists.values()], itemIds: await getItemIds(files) };
  await putListsTable(files, "recommendations", block, { ...table, rated: models.rating !== undefined });
  return putUserRecords(files, block, ids, (row) => ({
    history: { start: offsets[row], end: offsets[row + 1] },
    known: known(row),
    popular: popular[row],
    list: lists.get(row),
  }));
}

export async function precomputeItems(
  files: RunFiles,
  block: number,
  { final, top, precompute }: Serving,
): Promise<LookupTable> {
  const source = listsFrom(final);
  const [{ bounds }, itemIds, { order }, { factors: items }] = await Promise.all([
    getSplitPlan(files),
    getItemIds(files),
    getPopularity(files, source.fit.on),
    getItemSide(files, source),
  ]);
  const inBlock = (row: number) => row >= bounds.items[block] && row < bounds.items[block + 1];
  const wanted = [...order.subarray(0, precompute).filter(inBlock).sort()];
  const { rows, lists } = similarLists(items, source.fit.settings.rank, wanted, top);
  const owners = rows.map((row) => itemIds[row]);
  await putListsTable(files, "similar", block, { owners, lists, itemIds, rated: false });
  return putSimilarRecords(files, block, owners, lists);
}
