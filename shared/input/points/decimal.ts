// Reads a decimal number straight from bytes, to the very double that `Number` gives. Making a string of each number
// first would take most of a job's time.

const PLUS = 43;
const MINUS = 45;
const ZERO = 48;
const SMALL_E = 101;
const CASE_BIT = 32;
/** A double holds these exactly, and every whole number of 15 digits. */
const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const EXACT_BELOW = 1e14;
const SPLITTER = 2 ** 27 + 1;

/**
 * Puts the number that begins at `start` in `out[slot]`, and gives where it ends, or −1 if there is none. `point` is the
 * byte of the decimal mark. The bytes must go on past the number.
 */
export function scanDecimal(bytes: Buffer, start: number, point: number, out: Float64Array, slot: number): number {
  let at = start;
  const sign = bytes[at] === MINUS ? -1 : 1;
  if (sign < 0 || bytes[at] === PLUS) at++;
  const first = at;
  // The digits make the whole number head × tailScale + tail.
  let head = 0, tail = 0, tailScale = 1, mark = -1; // prettier-ignore
  for (; ; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 < 10) {
      if (head < EXACT_BELOW) head = head * 10 + digit;
      else {
        tail = tail * 10 + digit;
        tailScale *= 10;
      }
    } else if (digit + ZERO === point && mark < 0) mark = at;
    else break;
  }
  if (at - first === (mark < 0 ? 0 : 1) || (mark === at - 1 && point !== 46)) return -1;
  let decimals = mark < 0 ? 0 : at - mark - 1;
  if ((bytes[at] | CASE_BIT) === SMALL_E) {
    const direction = bytes[++at] === MINUS ? -1 : 1;
    if (direction < 0 || bytes[at] === PLUS) at++;
    const from = at;
    let exponent = 0;
    for (; (bytes[at] - ZERO) >>> 0 < 10; at++) exponent = exponent * 10 + bytes[at] - ZERO;
    if (at === from || at > from + 3) return -1;
    decimals -= direction * exponent;
  }

  let value = NaN;
  if (decimals >= 0 && decimals < POWERS.length) {
    // One operation on two exact numbers is rounded correctly.
    if (tailScale === 1) value = head / POWERS[decimals];
    else if (tailScale <= EXACT_BELOW) value = divideLong(head, tailScale, tail, POWERS[decimals]);
  }
  if (Number.isNaN(value)) {
    value = Number(bytes.toString("latin1", first, at).replace(",", "."));
    if (!Number.isFinite(Math.fround(value))) return -1;
  }
  out[slot] = sign * value;
  return at;
}

/** (head × scale + tail) ÷ divisor, worked in twice a double's precision. NaN where even that leaves the rounding open. */
function divideLong(head: number, scale: number, tail: number, divisor: number): number {
  const high = head * scale;
  const low = productError(head, scale, high) + tail;
  const quotient = (high + low) / divisor;
  const back = quotient * divisor;
  const correction = (high - back - productError(quotient, divisor, back) + low) / divisor;
  const above = quotient + correction * (1 + 1e-9);
  return above === quotient + correction * (1 - 1e-9) ? above : NaN;
}

/** What rounding took from `product`, which is a × b (Dekker 1971). */
function productError(a: number, b: number, product: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
