// Published factors: bare padded rows, so that one row is one ranged read. Items are one object, users one a block.
import { stride, type Factors } from "../../../kernel/factors.js";
import type { Side } from "../../../store/keys.js";
import { arrayOf, bytesOf, getPack, putPack } from "../../../store/pack.js";
import { widthOf } from "../../als/models/index.js";
import type { OtherSide, Role } from "../../als/models/model.js";
import type { ModelFiles, PublishedFit } from "./manifest.js";

export function putVectors({ store, keys }: ModelFiles, role: Role, side: Side, block: number, { values }: Factors) {
  return store.put(keys.vectors(role, side, block), bytesOf(values));
}

/** The whole object, or just one row of it. */
export async function getVectors(
  { store, keys }: ModelFiles,
  fit: PublishedFit,
  side: Side,
  block = 0,
  row?: number,
): Promise<Factors> {
  const width = widthOf(fit.settings);
  const rowBytes = stride(width) * 4;
  const range = row === undefined ? undefined : { start: row * rowBytes, end: (row + 1) * rowBytes };
  const { bytes } = await store.get(keys.vectors(fit.role, side, block), { range });
  return { rows: bytes.length / rowBytes, width, values: arrayOf(Float32Array, bytes) };
}

/** YᵀY and N for the items of the model behind the lists: what solving a new user needs besides the rows they rated. */
type Totals = Omit<OtherSide, "factors">;

export const putTotals = ({ store, keys }: ModelFiles, { gram, active }: Totals) =>
  putPack(store, keys.totals, { gram, active });
export const getTotals = ({ store, keys }: ModelFiles) => getPack<Totals>(store, keys.totals);
