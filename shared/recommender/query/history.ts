import { range } from "../../base/arrays.js";
import { shortFloat } from "../../base/format.js";
import { nameItem } from "../model/format/catalogue.js";
import { findPerson } from "./person.js";
import type { Published } from "./published.js";
import type { UserHistory } from "./types.js";

/** The highest rated first, and among equals the best known. */
export async function history(model: Published, user: string, n: number): Promise<UserHistory> {
  const { counts } = model.catalogue;
  const { columns, values } = await (await findPerson(model, user)).history();
  const order = range(columns.length).sort((a, b) => values[b] - values[a] || counts[columns[b]] - counts[columns[a]]);
  const items = order
    .slice(0, n)
    .map((i) => ({ ...nameItem(model.catalogue, columns[i]), rating: shortFloat(values[i]) }));
  return { user, ratings: columns.length, items };
}
