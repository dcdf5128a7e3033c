// The scales on which people rate.

const USUAL_TOPS = [1, 5, 10, 20, 100];

/** The top of the smallest usual scale that holds this value. */
export function scaleTop(value: number): number {
  return USUAL_TOPS.find((top) => value <= top) ?? 10 ** Math.ceil(Math.log10(value));
}

/** Those of the values that stand for "no answer", as 99 and 999 do among ratings that keep within 10. */
export function placeholdersAmong(values: number[]): number[] {
  const beyond = values.filter((value) => Math.abs(value) > 10);
  const areAllNines = beyond.every((value) => /^-?99+$/.test(String(value)));
  return areAllNines && beyond.length < values.length ? [...new Set(beyond)] : [];
}
