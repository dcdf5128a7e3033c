// EventBridge's schedule expressions. CloudFormation checks one only when it makes the rule, far into a deployment.

interface CronField {
  name: string;
  min: number;
  max: number;
  /** The words for the values from `min` up. */
  words?: string[];
  /** Forms that only this field has. Each stands alone, and its group, if any, is a value. */
  special?: RegExp;
}

const CRON_FIELDS: CronField[] = [
  { name: "minute", min: 0, max: 59 },
  { name: "hour", min: 0, max: 23 },
  { name: "day of the month", min: 1, max: 31, special: /^(?:\?|LW?|L-(\d+)|(\d+)W)$/ },
  { name: "month", min: 1, max: 12, words: "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ") },
  {
    name: "day of the week",
    min: 1,
    max: 7,
    words: "SUN MON TUE WED THU FRI SAT".split(" "),
    special: /^(?:\?|L|(\w+)L|(\w+)#[1-5])$/,
  },
  { name: "year", min: 1970, max: 2199 },
];

/** What is wrong with a schedule, if anything. */
export function scheduleProblem(schedule: string): string | undefined {
  if (schedule === "off") return undefined;
  const [, kind, body] = /^(rate|cron)\((.*)\)$/.exec(schedule) ?? [];
  if (kind === "rate") return rateProblem(body);
  if (kind === "cron") return cronProblem(body.toUpperCase().split(" "));
  return "must be off, rate(6 hours) or the like, or cron(…) with six fields";
}

function rateProblem(rate: string): string | undefined {
  const [, digits, unit, plural] = /^(\d+) (minute|hour|day)(s?)$/.exec(rate) ?? [];
  const count = Number(digits);
  if (!(count > 0)) return "must give a whole number of minutes, hours or days above 0, as in rate(6 hours)";
  const ending = count === 1 ? "" : "s";
  return plural === ending ? undefined : `must be written rate(${count} ${unit}${ending})`;
}

function cronProblem(fields: string[]): string | undefined {
  if (fields.length !== CRON_FIELDS.length) return "must have six fields, as in cron(0 3 * * ? *)";
  const wrong = CRON_FIELDS.find((field, at) => !isValid(fields[at], field));
  if (wrong) return `must give the ${wrong.name} as *, or as values, ranges or steps from ${wrong.min} to ${wrong.max}`;
  const [, , dayOfMonth, , dayOfWeek] = fields;
  if ((dayOfMonth === "?") === (dayOfWeek === "?")) {
    return "must have ? for either the day of the month or the day of the week, as in cron(0 3 * * ? *)";
  }
  return undefined;
}

function isValid(text: string, { min, max, words = [], special }: CronField): boolean {
  const isValue = (value: string) =>
    words.includes(value) || (/^\d+$/.test(value) && Number(value) >= min && Number(value) <= max);
  const specialForm = special?.exec(text);
  if (specialForm) return specialForm.slice(1).filter(Boolean).every(isValue);
  return text.split(",").every((part) => {
    const range = /^(?:\*|(\w+)(?:-(\w+))?)(?:\/0*[1-9]\d*)?$/.exec(part);
    return range?.slice(1).filter(Boolean).every(isValue);
  });
}
