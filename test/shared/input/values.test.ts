import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseTime } from "../../../shared/input/values/times.js";
import { inputError, read, readFolder } from "./support.js";

const column = (name, values, delimiter) =>
  [["user", "item", name], ...values.map((value, row) => [row, 1, value])].map((row) => row.join(delimiter)).join("\n");
const ratings = async (values, options, delimiter = "\t") =>
  (await read(column("rating", values, delimiter), options)).rows.map((row) => row[2]);
const times = async (values, options, name = "timestamp") =>
  (await read(column(name, values, "\t"), options)).rows.map((row) => new Date(row[3] * 1000).toISOString());

describe("ratings", () => {
  it("are read however the number is spelled", async () => {
    const spelled = ["4", "+4.", ".5", "-1", "−2", "1e2", "4,5", "1,234.5", "1.234,5", "1 234", "1'234.5", "TRUE", "0"];
    expect(await ratings(spelled)).toEqual([4, 4, 0.5, -1, -2, 100, 4.5, 1234.5, 1234.5, 1234, 1234.5, 1, 0]);
  });

  it("settle 1,250 by the column's other values, or by --decimal", async () => {
    expect(await ratings(["1,250", "2,5"])).toEqual([1.25, 2.5]);
    expect(await ratings(["1,250", "1,000,000"])).toEqual([1250, 1e6]);
    expect(await ratings(["1.250", "2,5"])).toEqual([1250, 2.5]);
    expect(await ratings(["1.250", "3"])).toEqual([1.25, 3]);
    expect(await ratings(["1,250"], { decimal: "point" })).toEqual([1250]);
    expect(await ratings(["1.250"], { decimal: "comma" })).toEqual([1250]);
  });

  it.each([
    ["1,250", "\t"],
    ["1.250", ";"],
  ])("ask what %s means where nothing shows it", async (value, delimiter) => {
    await expect(ratings(["3", value], {}, delimiter)).rejects.toMatchObject(
      inputError(/line 3: .*two ways.*--decimal/),
    );
  });

  it.each(["NaN", "Infinity", "1e39", "0x10", "4 stars", "4/5", "1.2.3", "-"])("refuse %s", async (value) => {
    await expect(ratings(["3", value])).rejects.toMatchObject(
      inputError(/line 3: the rating .* is (not a number|too large)/),
    );
  });
});

describe("times", () => {
  it.each([
    "1700000000",
    "1700000000.0",
    "1.7e9",
    "1700000000000",
    "1700000000000000",
    "1700000000000000000",
    "2023-11-14T22:13:20Z",
    "2023-11-14 22:13:20",
    "2023-11-14 22:13:20.000000 UTC",
    "2023-11-15T03:43:20+05:30",
    "2023-11-14 14:13:20-08",
    "2023/11/14 22:13:20",
    "20231114T221320Z",
    "20231114221320",
    "14/11/2023 22:13:20",
    "14.11.23 22:13:20",
    "11/14/2023 10:13:20 PM",
    "11/14/23, 10:13:20\u202fpm",
    "14-Nov-2023 22:13:20",
    "November 14, 2023 10:13:20 PM",
    "Tue, 14 Nov 2023 22:13:20 GMT",
    "Tue Nov 14 22:13:20 +0000 2023",
    "Tue Nov 14 2023 23:13:20 GMT+0100 (Central European Standard Time)",
    "45244.92592592593",
  ])("reads %s", async (written) => {
    expect(await times([written])).toEqual(["2023-11-14T22:13:20.000Z"]);
  });

  it("reads days without a clock, and midnight on a 12-hour one", async () => {
    const day = "2023-11-14T00:00:00.000Z";
    expect(await times(["2023-11-14", "14-Nov-23", "2023年11月14日", "11/14/2023 12:00 AM"])).toEqual([
      day,
      day,
      day,
      day,
    ]);
    expect(await times(["20231114"])).toEqual([day]);
    expect(await times(["45244"], {}, "date")).toEqual([day]);
  });

  it("agrees with the platform on ISO dates, and keeps microseconds", () => {
    const dates = fc.date({ min: new Date("1900-01-01"), max: new Date("2200-01-01"), noInvalidDate: true });
    fc.assert(fc.property(dates, (date) => parseTime(date.toISOString(), {}) === date.getTime() * 1000));
    expect(parseTime("2023-11-14 22:13:20.1234567", {})).toBe(1_700_000_000_123_456);
    expect(parseTime("1700000000123456", {})).toBe(1_700_000_000_123_456);
  });

  it("counts in the unit given", async () => {
    expect(await times(["1500"], { timeUnit: "milliseconds" })).toEqual(["1970-01-01T00:00:01.500Z"]);
  });

  it.each(["2023-02-30", "2023-13-01", "2023-11-14 25:00", "2023-11-14 10:00 EST", "yesterday", "1e30"])(
    "refuses %s",
    async (written) => {
      await expect(times(["2023-11-14", written])).rejects.toMatchObject(inputError(/line 3: the timestamp/));
    },
  );
});

describe("day and month", () => {
  it("are never guessed", async () => {
    await expect(times(["01/02/2024", "03.04.2024"])).rejects.toMatchObject(inputError(/line 2: .*--date-order/));
    expect(await times(["01/02/2024"], { dateOrder: "dmy" })).toEqual(["2024-02-01T00:00:00.000Z"]);
    expect(await times(["01/02/2024"], { dateOrder: "mdy" })).toEqual(["2024-01-02T00:00:00.000Z"]);
    expect(await times(["24/02/01"], { dateOrder: "ymd" })).toEqual(["2024-02-01T00:00:00.000Z"]);
  });

  it("follow from one telling date, however far down", async () => {
    const found = await times([...Array(9000).fill("01/02/2024"), "13/02/2024"], { pieceBytes: 50_000 });
    expect(found[0]).toBe("2024-02-01T00:00:00.000Z");
  });

  it("follow from another day's file of the same layout", async () => {
    const day = (date) => column("date", [date], ",");
    const { rows } = await readFolder({ "day1.csv": day("02/01/2024"), "day2.csv": day("02/13/2024") });
    expect(rows[0][3]).toBe(Date.UTC(2024, 1, 1) / 1000);
  });

  it("must not change within a file", async () => {
    await expect(times(["13/02/2024", "02/13/2024"])).rejects.toMatchObject(inputError(/line 3: .*order dmy/));
  });
});
