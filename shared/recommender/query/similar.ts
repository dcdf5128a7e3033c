import type { Scored } from "../../base/best.js";
import { shortFloat } from "../../base/format.js";
import { stringAt } from "../../base/strings.js";
import { dotRows, isZeroRow, sliceRows, unitRows } from "../../kernel/factors.js";
import { nameItem } from "../model/format/catalogue.js";
import type { PublishedFit } from "../model/format/manifest.js";
import { getSimilarRecord } from "../model/format/records.js";
import { getVectors } from "../model/format/vectors.js";
import { topUp } from "./best.js";
import { fromStored, unknownField, type Filter } from "./filters.js";
import { informedFit, requireItem, type Published } from "./published.js";
import type { SimilarItems } from "./types.js";

/** The nearest other items by cosine. None for an item of which no model has learned anything. */
async function neighboursOf(model: Published, item: string, filter: Filter, n: number): Promise<Scored[]> {
  const row = requireItem(model, item);
  const wellKnown = filter.decidesOnRareItems ? undefined : model.catalogue.wellKnown;
  const isAsStored = wellKnown === model.catalogue.wellKnown;
  const list = isAsStored
    ? await getSimilarRecord(model, model.manifest, stringAt(model.catalogue.ids, row), row)
    : undefined;
  const stored = fromStored(model, list, filter, n);
  if (stored.complete) return stored.entries;
  const informed = await informedFit(model, async (fit) =>
    sliceRows((await directions(model, fit)).unit, row, row + 1),
  );
  if (!informed) return [];
  const { unit, directed } = await directions(model, informed.fit);
  const passes = (other: number) =>
    other !== row && directed[other] && wellKnown?.[other] !== 0 && filter.passes(other);
  return topUp(stored.entries, n, unit.rows, passes, (other) => Math.fround(dotRows(unit, row, unit, other)));
}

export async function similar(model: Published, item: string, filter: Filter, n: number): Promise<SimilarItems> {
  const { catalogue } = model;
  const neighbours = await neighboursOf(model, item, filter, n);
  return {
    ...nameItem(catalogue, requireItem(model, item)),
    items: neighbours.map(({ row, score }) => ({ ...nameItem(catalogue, row), score: cosine(score) })),
    ...unknownField(filter.unknown),
  };
}

/** Rounding can carry a cosine just past 1. */
export const cosine = (score: number) => shortFloat(Math.max(-1, Math.min(1, score)));

/** The items' factors at unit length, without biases. */
function directions(model: Published, fit: PublishedFit) {
  return model.loadOnce(`${fit.role} directions`, async () => {
    const unit = unitRows(await getVectors(model, fit, "items"), fit.settings.rank);
    return { unit, directed: Array.from({ length: unit.rows }, (_, row) => !isZeroRow(unit, row)) };
  });
}
