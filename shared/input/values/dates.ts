// Dates written out. `Date.parse` will not do: it guesses month before day, and takes the machine's time zone.
export type DateOrder = "dmy" | "mdy" | "ymd";

const PLAIN_ISO = /^\d{4}-\d\d-\d\d[T ]([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,6})?Z?$/;
const YEAR_FIRST = /^(\d{4})(?:[-/.]|年|\. )(\d\d?)(?:[-/.]|月|\. )(\d\d?)(?!\d)[日.]?(.*)$/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)(.*)$/;
const YEAR_LAST = /^(\d\d?)(?:[-/]|\. ?)(\d\d?)(?:[-/]|\. ?)(\d{4}|\d\d)(?![\d.])(.*)$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +/i;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[- /]?([a-z]{3,9})\.?,?[- /]?(\d{4}|\d\d)(?!\d)(.*)$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?[- ]+(\d\d?)(?:st|nd|rd|th)?,?[- ](\d{4})(.*)$/i;
const YEAR_AFTER_CLOCK = /^([a-z]{3}) +(\d\d?)( \d\d:.*) (\d{4})$/i;
const CLOCK =
  /^(?:(?:T|,?\s+(?:at )?)(\d\d?)[:.](\d\d)(?:[:.](\d\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?m\.?)?)?\s*(?:Z|UTC|GMT)?\s?(?:([-+])(\d\d):?(\d\d)?)?(?: UTC| \(.*\)|\[.*\])?$/i;
const MONTHS = "january february march april may june july august september october november december".split(" ");
const LONGEST_DATE = 100;

/** Microseconds since 1970, or NaN. `order` is for dates such as 01/02/2024, which without it are NaN. */
export function parseDate(written: string, order?: DateOrder): number {
  if (PLAIN_ISO.test(written)) return plainIso(written);
  if (written.length > LONGEST_DATE) return NaN;
  let parts = YEAR_FIRST.exec(written);
  if (parts) return timeOf(parts[1], Number(parts[2]), parts[3], parts[4]);
  const text = written.replace(WEEKDAY, "");
  if ((parts = YEAR_LAST.exec(text))) {
    const [, first, second, third, clock] = parts;
    if (order === "dmy") return timeOf(third, Number(second), first, clock);
    if (order === "mdy") return timeOf(third, Number(first), second, clock);
    return order === "ymd" ? timeOf(first, Number(second), third, clock) : NaN;
  }
  if ((parts = DAY_THEN_NAME.exec(text))) return timeOf(parts[3], monthNamed(parts[2]), parts[1], parts[4]);
  if ((parts = NAME_THEN_DAY.exec(text))) return timeOf(parts[3], monthNamed(parts[1]), parts[2], parts[4]);
  if ((parts = YEAR_AFTER_CLOCK.exec(text))) return timeOf(parts[4], monthNamed(parts[1]), parts[2], parts[3]);
  if (!(parts = COMPACT.exec(text))) return NaN;
  return timeOf(parts[1], Number(parts[2]), parts[3], `T${parts[4]}:${parts[5]}:${parts[6]}${parts[7]}`);
}

/** By far the commonest spelling, read by position for speed. */
function plainIso(text: string): number {
  const pair = (at: number) => (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
  const seconds = (pair(11) * 60 + pair(14)) * 60 + pair(17);
  const fraction = text[19] === "." ? Math.round(parseFloat(text.slice(19)) * 1e6) : 0;
  return utcDay(pair(0) * 100 + pair(2), pair(5), pair(8)) + seconds * 1e6 + fraction;
}

export function needsOrder(text: string): boolean {
  return YEAR_LAST.test(text.replace(WEEKDAY, ""));
}

/** The order that this date proves, by being a date in only one of the two. */
export function provenOrder(text: string): DateOrder | undefined {
  if (!needsOrder(text)) return undefined;
  const possible = (["dmy", "mdy"] as const).filter((order) => !Number.isNaN(parseDate(text, order)));
  return possible.length === 1 ? possible[0] : undefined;
}

/** The start of a day in microseconds, or NaN where the calendar has no such day. */
export function utcDay(year: number, month: number, day: number): number {
  const start = Date.UTC(year, month - 1, day);
  const exists =
    year >= 100 && month >= 1 && month <= 12 && day >= 1 && (day <= 28 || start < Date.UTC(year, month, 1));
  return exists ? start * 1000 : NaN;
}

function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

function timeOf(year: string, month: number, day: string, clock: string): number {
  const century = year.length > 2 ? 0 : Number(year) < 69 ? 2000 : 1900;
  return utcDay(century + Number(year), month, Number(day)) + (clock === "" ? 0 : timeOfDay(clock));
}

function timeOfDay(clock: string): number {
  const parts = CLOCK.exec(clock);
  if (!parts) return NaN;
  const [, hours = 0, minutes = 0, seconds = 0, fraction = "", half, sign, zoneHours = 0, zoneMinutes = 0] = parts;
  if (Number(hours) > (half ? 12 : 24) || Number(minutes) > 59 || Number(seconds) > 60) return NaN;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  const zone = (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  const whole = (hour * 60 + Number(minutes) - zone) * 60 + Number(seconds);
  return whole * 1e6 + Number(fraction.slice(0, 6).padEnd(6, "0"));
}
