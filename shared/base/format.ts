// Numbers and values in words, for the terminal and the report alike.

export function count(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** `1 rating`, `1,200 ratings` */
export function counted(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
}

/** A dash stands for what could not be measured. */
export function fixed(value: number | null | undefined, digits = 4): string {
  return value === null || value === undefined ? "–" : value.toFixed(digits);
}

export function percent(share: number | null | undefined): string {
  return share === null || share === undefined ? "–" : `${(100 * share).toFixed(1)}%`;
}

/** The shortest decimal that a float32 stands for: 3.7 rather than 3.700000047683716. */
export function shortFloat(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === Math.fround(value)) return short;
  }
  return Number(value.toPrecision(9));
}

export function dollars(usd: number): string {
  return `$${usd.toFixed(usd < 1 ? 4 : 2)}`;
}

/** `a, b, c and 12 more` */
export function listed(names: string[], most = 5): string {
  const first = names.slice(0, most).join(", ");
  return names.length > most ? `${first} and ${count(names.length - most)} more` : first;
}

/** A value from a file or a caller, made safe and short enough for a message. */
export function quoteForMessage(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "a list";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** `+0.0120`, `−0.0003` */
export function signedGain(gain: number | null): string {
  return gain === null ? fixed(gain) : `${gain < 0 ? "−" : "+"}${fixed(Math.abs(gain))}`;
}
