// Which column holds the user, the item, the rating and the time.
import { InputError } from "../../base/errors.js";
import { counted } from "../../base/format.js";
import { columnsFor, fitOf, plainName } from "../column-names.js";
import { listed, quoteForMessage } from "../describe.js";
import type { Cell } from "../tables/cells.js";
import type { Inspected } from "../tables/table.js";
import { isPlaceholders } from "../text/header.js";
import { isNumeric } from "../values/numbers.js";
import { looksLikeTime } from "../values/times.js";

/** Positions, from 0. */
export interface RatingColumns {
  user: number;
  item: number;
  rating?: number;
  time?: number;
}

export const ROLES = ["user", "item", "rating", "time"] as const;
type RatingRole = (typeof ROLES)[number];

export function findColumns(inspected: Inspected, option?: string): RatingColumns {
  const { file, names, width } = inspected.table;
  if (option !== undefined) return givenColumns(inspected, option);
  if (width < 2) {
    const remedy = "a rating needs a user and an item. If the fields are separated in an unusual way, pass --delimiter";
    const line = inspected.table.format === "text" ? ` line ${inspected.table.linesAbove + 1}` : "";
    throw new InputError(`${file.name}${line}: the row has one field, but ${remedy}`);
  }
  return names && !isPlaceholders(names) ? namedColumns(inspected, names) : placedColumns(inspected);
}

/** The values that the first rows have in a column. */
export function valuesIn({ sample }: Inspected, column: number): Cell[] {
  return sample.map((cells) => cells[column] ?? "").filter((cell) => cell !== "");
}

export function mostly(cells: Cell[], test: (cell: Cell) => boolean): boolean {
  const some = cells.slice(0, 100);
  return some.filter(test).length > some.length / 2;
}

function placedColumns(inspected: Inspected): RatingColumns {
  const third = valuesIn(inspected, 2);
  const fourth = valuesIn(inspected, 3);
  if (third.length === 0 && fourth.length === 0) return { user: 0, item: 1 };
  if (mostly(third, looksLikeTime) && !mostly(fourth, looksLikeTime)) {
    return { user: 0, item: 1, time: 2, rating: mostly(fourth, isNumeric) ? 3 : undefined };
  }
  if (mostly(fourth, looksLikeTime)) return { user: 0, item: 1, rating: 2, time: 3 };
  const isClassic = inspected.table.width === 4 && mostly(fourth, isNumeric);
  return { user: 0, item: 1, rating: 2, time: isClassic ? 3 : undefined };
}

function namedColumns(inspected: Inspected, names: string[]): RatingColumns {
  const found: Partial<RatingColumns> = {};
  const isFree = (column: number) => !Object.values(found).includes(column);
  for (const role of ROLES) {
    const fitting = columnsFor(names, role).filter((column) => isFree(column) && suits(inspected, column, role));
    const [best, second] = fitting.map((column) => names[column]);
    // Some lists name the kind of thing and nothing more: an artist and a track, either of which could be the item.
    const isRival =
      role === "item" && second && fitOf(best, role) % 100 > 0 && fitOf(second, role) - fitOf(best, role) < 50;
    if (second !== undefined && (isRival || plainName(best) === plainName(second))) {
      throw unclear(inspected, `${quoteForMessage(best)} and ${quoteForMessage(second)} could each be the ${role}`);
    }
    found[role] = fitting[0];
  }
  const others = [...names.keys()].filter((column) => isFree(column) && !isIndexName(names[column]));
  const times = others.filter((column) =>
    mostly(valuesIn(inspected, column), (cell) => !isNumeric(cell) && looksLikeTime(cell)),
  );
  if (found.time === undefined && times.length === 1 && names.length <= 4) found.time = times[0];
  // Where the only column left over must be the one that is lacking.
  const [spare, ...rest] = others.filter(isFree);
  const alone = rest.length === 0 && found.rating !== undefined ? spare : undefined;
  const user = found.user ?? alone;
  const item = found.item ?? alone;
  if (user !== undefined && item !== undefined && user !== item) return { ...found, user, item };
  const lacking = (["user", "item"] as const).filter((role) => found[role] === undefined);
  throw unclear(inspected, `no column's name says that it holds the ${lacking.join(" or the ")}`);
}

/** The row numbers that pandas and R write. */
export function isIndexName(name: string): boolean {
  return /^(|unnamed0|index|indexlevel0)$/.test(plainName(name));
}

/** A sure name counts whatever the column holds, so that bad values are reported. A vague one must hold the right kind. */
function suits(inspected: Inspected, column: number, role: RatingRole): boolean {
  if (role === "user" || role === "item") return true;
  const values = valuesIn(inspected, column);
  const fit = fitOf(inspected.table.names?.[column] ?? "", role);
  if (role === "rating")
    return fit < 5 || mostly(values, (cell) => isNumeric(cell) || /^(true|false)$/i.test(String(cell)));
  return (
    values.length > 0 && (fit < 2 || mostly(values, (cell) => looksLikeTime(cell) || (fit < 100 && isNumeric(cell))))
  );
}

function unclear({ table }: Inspected, cause: string): InputError {
  const columns = listed((table.names ?? []).map(quoteForMessage), 12);
  return new InputError(
    `${table.file.name}: ${cause}. Its columns are ${columns}. Say which is which with --columns user=NAME,item=NAME,rating=NAME,time=NAME`,
  );
}

/** `--columns`: the roles in file order, or `role=column` pairs. */
export function parseColumnsOption(option: string): Map<RatingRole, string> {
  const entries = option.split(",").map((entry) => entry.trim());
  const given = new Map<RatingRole, string>();
  for (const [position, entry] of entries.entries()) {
    const [, name, column = String(position + 1)] = /^([^=]*)(?:=(.*))?$/s.exec(entry) ?? [];
    const role = ROLES.find((candidate) => fitOf(name, candidate) < Infinity);
    if (role && given.has(role)) throw new InputError(`--columns names the ${role} twice`);
    if (role) given.set(role, column.trim());
    else if (!/^(|-|_|skip)$/.test(entry)) {
      throw new InputError(
        `--columns: ${quoteForMessage(name)} is not user, item, rating, time, or - for a column to skip`,
      );
    }
  }
  if (given.has("user") && given.has("item")) return given;
  throw new InputError("--columns must name the user and the item, as in user,item,rating or user=buyer,item=sku");
}

function givenColumns({ table }: Inspected, option: string): RatingColumns {
  const { file, names = [], width } = table;
  const columns: RatingColumns = { user: -1, item: -1 };
  for (const [role, wanted] of parseColumnsOption(option)) {
    const named = names.includes(wanted) ? names.indexOf(wanted) : names.map(plainName).indexOf(plainName(wanted));
    const column = /^\d+$/.test(wanted) ? Number(wanted) - 1 : named;
    if (column < 0 || column >= width) {
      const has = table.names ? listed(names.map(quoteForMessage), 12) : `${counted(width, "column")} and no header`;
      throw new InputError(
        `--columns: ${file.name} has no column ${quoteForMessage(wanted)} for the ${role}. It has ${has}`,
      );
    }
    if (Object.values(columns).includes(column)) throw new InputError(`--columns uses column ${column + 1} twice`);
    columns[role] = column;
  }
  return columns;
}
