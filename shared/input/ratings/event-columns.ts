// Whether an input is a log of typed events, and what its column of numbers means if so.
import { InputError } from "../../base/errors.js";
import { columnsFor, valueKindOf } from "../column-names.js";
import type { InputOptions } from "../options.js";
import type { Cell } from "../tables/cells.js";
import { listColumns, mostly, valuesIn } from "../tables/columns.js";
import { fileNames } from "../tables/plan.js";
import type { Inspected } from "../tables/table.js";
import { isNumeric } from "../values/numbers.js";
import { scaleTop } from "../values/scales.js";
import { looksLikeTime } from "../values/times.js";
import { defaultWeight, eventName, isRatingEvent } from "./event-types.js";
import { hasEventTypes, type EventValue, type RatingColumns, type RatingSource } from "./input-plan.js";
import { isDetected } from "./roles.js";

/** A column with more distinct values than this in its first rows holds something else. */
const MOST_TYPES_SAMPLED = 50;

const isKnown = (name: string) => defaultWeight(name) !== undefined;
const namesOf = (cells: Cell[]) => cells.map((cell) => eventName(String(cell)));

/**
 * Whether the values alone show that these are types of event. Yes and no count only under a name such as `liked`, and
 * true and false never: they are read as 1 and 0.
 */
export function holdsEventWords(cells: Cell[], isOpinion = false): boolean {
  const names = namesOf(cells);
  const isAnswer = (name: string) => /^(true|false)$/.test(name) || (!isOpinion && /^(yes|no)$/.test(name));
  const known = names.filter((name) => name.length < 25 && isKnown(name) && !isAnswer(name));
  return known.length > 0.8 * names.length && new Set(names).size <= MOST_TYPES_SAMPLED;
}

export function findEventColumn(inspected: Inspected, free: number[], hasRating: boolean): number | undefined {
  const { names = [] } = inspected.table;
  const holdsTypes = (cells: Cell[]) => {
    const types = new Set(namesOf(cells));
    const recur = types.size <= Math.max(5, cells.length / 2) || [...types].some(isKnown);
    return types.size > 0 && types.size <= MOST_TYPES_SAMPLED && recur && !mostly(cells, looksLikeTime);
  };
  const named = columnsFor(names, "event").filter((at) => free.includes(at) && holdsTypes(valuesIn(inspected, at)));
  const byValues = free.filter((column) => {
    const cells = valuesIn(inspected, column);
    const isHinted = /type|kind|interaction|reaction|signal|verb|sentiment/i.test(names[column]);
    const isVaried = !hasRating && cells.length === inspected.sample.length && new Set(cells).size > 1;
    return (isHinted || isVaried) && holdsEventWords(cells);
  });
  return named.at(0) ?? byValues.at(0);
}

/** Whether a file's own numbers say more than its types would: they are ratings or weights, and every row has one. */
export function prefersValues(inspected: Inspected, { event, rating }: RatingColumns): boolean {
  if (event === undefined || rating === undefined) return false;
  const { sample, table } = inspected;
  const types = [...new Set(namesOf(valuesIn(inspected, event)))];
  const numbers = valuesIn(inspected, rating).filter(isNumeric);
  if (numbers.length < sample.length) return false;
  if (!types.some(isKnown) || types.every(isRatingEvent)) return true;
  // Some logs write 0 for the events that have no value.
  if (numbers.filter((cell) => Number(cell) === 0).length > sample.length / 10) return false;
  const kind = table.names ? valueKindOf(table.names[rating]) : "opinion";
  const isWeight = kind === "weight" || /score/i.test(table.names?.[rating] ?? "");
  const hidesDislikes =
    types.some((type) => (defaultWeight(type) ?? 1) < 0) && numbers.every((cell) => Number(cell) >= 0);
  return kind === "opinion" || (isWeight && !hidesDislikes);
}

export function eventValueOf(inspected: Inspected, { event, rating }: RatingColumns): EventValue | undefined {
  if (rating === undefined) return undefined;
  const kind = valueKindOf(inspected.table.names?.[rating]);
  if (kind === "amount") return { use: "amount" };
  const ratingEventsOnly = kind !== "opinion";
  const isRated = (cells: Cell[]) => !ratingEventsOnly || isRatingEvent(eventName(String(cells[event ?? -1])));
  const stars = inspected.sample.filter(isRated).map((cells) => Number(cells[rating]) || 0);
  const high = stars
    .filter(Boolean)
    .sort((a, b) => b - a)
    .at(Math.floor(stars.length / 200));
  return { use: "stars", top: scaleTop(Math.max(5, high ?? 0)), ratingEventsOnly };
}

/**
 * Keeps the types of all files or of none, so that their values can be added up, and gives whether it kept them.
 * `wantsStars` is whether an option says that the numbers are ratings.
 */
export function chooseEventLog(sources: RatingSource[], options: InputOptions, wantsStars: boolean): boolean {
  if (isDetected("event", options)) takeTypesFromNames(sources);
  const typed = sources.filter(hasEventTypes);
  const isAskedFor = options.events !== undefined || (typed.length > 0 && !isDetected("event", options));
  if (isAskedFor && typed.length === 0) {
    const { table } = sources[0];
    const remedy = `name it with --columns event=NAME. It has ${listColumns(table)}`;
    throw new InputError(`--events needs a column of event types, and none was found in ${table.file.name}: ${remedy}`);
  }
  const keepsValues = ({ columns, sample }: RatingSource) =>
    sample.prefersValues || (wantsStars && columns.rating !== undefined);
  const isLog = isAskedFor || !typed.every(keepsValues);
  // Files of one layout share the scale that the most telling of them shows.
  const top = sources.reduce(
    (most, { eventValue }) => Math.max(most, eventValue?.use === "stars" ? eventValue.top : 0),
    0,
  );
  for (const source of sources) {
    if (source.eventValue?.use === "stars") source.eventValue.top = top;
    if (!isLog) source.columns.event = source.pathEvent = undefined;
    if (!hasEventTypes(source)) source.eventValue = undefined;
  }
  return isLog;
}

/** `views.csv` beside `purchases.csv`, where no file has ratings or types of its own. */
function takeTypesFromNames(sources: RatingSource[]): void {
  if (
    sources.some(
      (source) => hasEventTypes(source) || (source.columns.rating !== undefined && source.eventValue?.use !== "amount"),
    )
  )
    return;
  const types = fileNames(sources).map((name) => {
    const parts = name.replace(/\.\w+(\.gz)?$/, "").split("/");
    return parts.map((part) => eventName(part.replace(/[-_ ]?\d[\d_-]*/g, ""))).findLast(isKnown);
  });
  if (types.includes(undefined) || new Set(types.map((type) => defaultWeight(type ?? ""))).size < 2) return;
  for (const [at, source] of sources.entries()) source.pathEvent = types[at];
}
