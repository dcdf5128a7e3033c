// The Parquet tables of a published model. docs/store.md lists their columns.
import { concat, range, rowOfEach, runningTotals } from "../../../base/arrays.js";
import type { Factors } from "../../../kernel/factors.js";
import type { RunFiles } from "../../../runs/files.js";
import type { Column } from "../../../store/parquet/columns.js";
import type { Role } from "../../als/models/model.js";
import { usedStrings } from "../../prepare/converted.js";
import { putTable } from "../../prepare/tables.js";
import type { StoredList } from "../format/records.js";

export function putFactorsTable(
  files: RunFiles,
  role: Role,
  kind: "user" | "item",
  part: number,
  ids: string[],
  factors: Factors,
) {
  return putTable(files, `${role}_${kind}_factors`, part, [
    { name: kind, type: "string", dictionary: ids, codes: Uint32Array.from(range(ids.length)) },
    { name: "factors", type: "vector", factors },
  ]);
}

const TABLES = { recommendations: ["user", "item"], similar: ["item", "similar"] };

/** A row for each entry of each owner's list. */
export function putListsTable(
  files: RunFiles,
  name: keyof typeof TABLES,
  part: number,
  { owners, lists, itemIds, rated }: { owners: string[]; lists: StoredList[]; itemIds: string[]; rated: boolean },
) {
  const offsets = Uint32Array.from(runningTotals(lists.map(({ items }) => items.length)));
  const codes = rowOfEach(offsets);
  const ranks = new Uint32Array(codes.length);
  for (let i = 0; i < ranks.length; i++) ranks[i] = i - offsets[codes[i]] + 1;
  const floats = (field: "scores" | "ratings") =>
    concat([new Float32Array(), ...lists.flatMap((list) => list[field] ?? [])]);
  const [owner, entry] = TABLES[name];
  const columns: Column[] = [
    { name: owner, type: "string", dictionary: owners, codes },
    { name: "rank", type: "int", values: ranks },
    {
      name: entry,
      type: "string",
      ...usedStrings(itemIds, concat([new Uint32Array(), ...lists.map(({ items }) => items)])),
    },
    { name: "score", type: "float", values: floats("scores") },
  ];
  return putTable(
    files,
    name,
    part,
    rated ? [...columns, { name: "rating", type: "float", values: floats("ratings") }] : columns,
  );
}
