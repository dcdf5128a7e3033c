import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { scanDecimal } from "../../../../shared/input/points/decimal.js";
import * as scanner from "../../../../shared/input/points/scanner.js";
import { fileOf, normals, readAll } from "../../points/support.js";

function scanned(text) {
  const out = new Float64Array(1);
  return scanDecimal(Buffer.from(`${text}\n`), 0, 46, out, 0) === text.length ? out[0] : undefined;
}

it("reads any decimal to the same double as Number", () => {
  const digits = fc.stringMatching(/^\d{1,18}$/, { size: "max" });
  const exponent = fc.option(fc.integer({ min: -30, max: 15 }), { freq: 2 });
  fc.assert(
    fc.property(fc.constantFrom("", "-", "+"), digits, digits, exponent, (sign, whole, fraction, power) => {
      const text = `${sign}${whole}.${fraction}${power === null ? "" : `e${power}`}`;
      expect(scanned(text)).toBe(Number(text));
    }),
    { numRuns: 5000 },
  );
});

it("reads back the doubles that programs print", () => {
  const normal = normals(7);
  const values = Array.from({ length: 100_000 }, () => normal() * 10 ** (2 * normal()));
  expect(values.filter((x) => scanned(String(x)) !== x || scanned(x.toExponential(18)) !== x)).toEqual([]);
});

it.each(["9007199254740993", "9007199254740993.0000001", "4503599627370496.5", "4503599627370497.5", "-0", ".5", "5."])(
  "rounds %s as Number does",
  (text) => expect(scanned(text)).toBe(Number(text)),
);

it.each(["", "-", ".", "1e", "1.2.3", "1e39", "e5", "0x1"])("takes no number from %j", (text) => {
  expect(scanned(text)).toBeUndefined();
});

it("gives what the general path gives, whatever the rows hold", async () => {
  const field = fc.constantFrom(...'1|-2.5|1.250|3e2|4,5|1,250|7.|8,| 6|9 ||x|1e99|"3"|é|#|1 000|true'.split("|"));
  const row = fc.array(field, { minLength: 2, maxLength: 4 });
  const layouts = fc.constantFrom(
    ...[",", ";", "\t", " "].map((mark) => [
      "id;label;x\na;1;2.5\n".replaceAll(";", mark),
      (cells) => cells.join(mark),
    ]),
    ["id;label;x\n" + "a;1;2,5\n".repeat(9), (cells) => cells.join(";")],
    ["1,2 3\n".repeat(9), ([label, ...rest]) => `${label},${rest.join(" ")}`],
  );
  const outcome = (file) =>
    readAll(file, { labelled: true, maxBadRows: 99 }).then(
      ({ rows, labels, ids, rejected }) => ({ rows, labels, ids, rejected }),
      ({ message }) => message,
    );
  await fc.assert(
    fc.asyncProperty(layouts, fc.array(row, { maxLength: 8 }), async ([top, line], rows) => {
      const file = fileOf(`${top}${rows.map(line).join("\n")}\n\n\n`);
      const fast = await outcome(file);
      const spy = vi.spyOn(scanner, "scannerFor").mockReturnValue(undefined);
      expect(fast).toEqual(await outcome(file).finally(() => spy.mockRestore()));
    }),
    { numRuns: 120 },
  );
});
