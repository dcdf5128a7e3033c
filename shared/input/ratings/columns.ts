// Which column holds the user, the item, the rating and the time.
import { InputError } from "../../base/errors.js";
import { quoteForMessage } from "../../base/format.js";
import { columnsFor, fitOf } from "../column-names.js";
import { indexOfName, isIndexName, listColumns, mostly, plainName, valuesIn } from "../tables/columns.js";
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
  return names && !isPlaceholders(names) ? columnsByName(inspected, names) : columnsByPosition(inspected);
}

function columnsByPosition(inspected: Inspected): RatingColumns {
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

function columnsByName(inspected: Inspected, names: string[]): RatingColumns {
  const found: Partial<RatingColumns> = {};
  const isFree = (column: number) => !Object.values(found).includes(column);
  for (const role of ROLES) {
    const fitting = columnsFor(names, role).filter((column) => isFree(column) && suits(inspected, column, role));
    const [best, second] = fitting.map((column) => names[column]);
    if (second !== undefined && areRivals(best, second, role)) {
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

/** Two spellings of one name, or two kinds of thing, such as an artist and a track, that could each be the item. */
function areRivals(best: string, second: string, role: RatingRole): boolean {
  if (plainName(best) === plainName(second)) return true;
  const fit = fitOf(best, role);
  return role === "item" && fit?.rank !== 0 && fit?.form === fitOf(second, role)?.form;
}

/** A sure name counts whatever the column holds, so that bad values are reported. A vague one must hold the right kind. */
function suits(inspected: Inspected, column: number, role: RatingRole): boolean {
  if (role === "user" || role === "item") return true;
  const values = valuesIn(inspected, column);
  const fit = fitOf(inspected.table.names?.[column] ?? "", role);
  const isWholeName = fit?.form === 0;
  const isSure = isWholeName && fit.rank < (role === "rating" ? 5 : 2);
  if (role === "rating")
    return isSure || mostly(values, (cell) => isNumeric(cell) || /^(true|false)$/i.test(String(cell)));
  if (values.length === 0) return false;
  return isSure || mostly(values, (cell) => looksLikeTime(cell) || (isWholeName && isNumeric(cell)));
}

function unclear({ table }: Inspected, cause: string): InputError {
  const remedy = "Say which is which with --columns user=NAME,item=NAME,rating=NAME,time=NAME";
  return new InputError(`${table.file.name}: ${cause}. Its columns are ${listColumns(table)}. ${remedy}`);
}

/** `--columns`: the roles in file order, or `role=column` pairs. */
export function parseColumnsOption(option: string): Map<RatingRole, string> {
  const entries = option.split(",").map((entry) => entry.trim());
  const given = new Map<RatingRole, string>();
  for (const [position, entry] of entries.entries()) {
    const [, name, column = String(position + 1)] = /^([^=]*)(?:=(.*))?$/s.exec(entry) ?? [];
    const role = ROLES.find((candidate) => fitOf(name, candidate));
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
    const column = /^\d+$/.test(wanted) ? Number(wanted) - 1 : indexOfName(names, wanted);
    if (column < 0 || column >= width) {
      const lacking = `no column ${quoteForMessage(wanted)} for the ${role}`;
      throw new InputError(`--columns: ${file.name} has ${lacking}. It has ${listColumns(table)}`);
    }
    if (Object.values(columns).includes(column)) throw new InputError(`--columns uses column ${column + 1} twice`);
    columns[role] = column;
  }
  return columns;
}
