import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { inputError, read } from "./support.js";

const ROWS = [
  ["1", "10", 4.5, 1_700_000_000],
  ["1", "20", 3, 1_700_000_060],
  ["Zoë", "10", 5, 1_700_000_120],
];
const HEADER = ["user", "item", "rating", "timestamp"];
const table = (delimiter, rows = [HEADER, ...ROWS], end = "\n") =>
  rows.map((row) => row.join(delimiter) + end).join("");
const CSV = table(",");
const wrapped = (wrap) => [HEADER, ...ROWS].map((row) => row.map(wrap));
const utf16 = (text) => Buffer.from(text, "utf16le");

describe("the same ratings, written another way", () => {
  const delimiters = ["::", "\t", ",", ";", "|", " ", "   "];
  it.each([
    ...delimiters.map((delimiter) => [`${JSON.stringify(delimiter)} with a header`, table(delimiter)]),
    ...delimiters.map((delimiter) => [`${JSON.stringify(delimiter)} without one`, table(delimiter, ROWS)]),
    ...delimiters.map((delimiter) => [
      `${JSON.stringify(delimiter)} and quotes`,
      table(
        delimiter,
        wrapped((field) => `"${field}"`),
      ),
    ]),
    [
      "padding",
      table(
        ",",
        wrapped((field) => `  ${field}\t`),
      ),
    ],
    [
      "padding around quotes",
      table(
        ",",
        wrapped((field) => ` "${field}" `),
      ),
    ],
    ["CRLF", table(",", undefined, "\r\n")],
    ["CR", table(",", undefined, "\r")],
    ["mixed line ends", CSV.replace("\n", "\r\n").replace("060\n", "060\r")],
    ["no final newline", CSV.trimEnd()],
    ["Ctrl-Z at the end", `${CSV}\x1a`],
    ["blank rows", `\n${CSV.replaceAll("\n", "\n\n,,,\n  \n,,\n")}`],
    ["a delimiter after each row", table(",", undefined, ",\n")],
    ["a delimiter after each row but the header", `${HEADER}\n${table(",", ROWS, ",\n")}`],
    ["a title", `Ratings, exported 3 March 2024\n\n${CSV}`],
    ["a title as a spreadsheet pads it", `Ratings 2024,,,\nExported:,2024-03-03,,\n,,,\n${CSV}`],
    ["comments", `# ratings, by user, with times, raw\n# second line\n${CSV}`],
    ["comments and no header", `# one\n# two, three\n${table("\t", ROWS)}`],
    ["a header that is a comment", `# ${CSV}`],
    ["Excel's sep= line", `sep=;\n${table(";")}`],
    ["a rule under the header", table(" | ").replace("\n", "\n-----+-----+-----+-----\n")],
    [
      "files joined end to end",
      `\ufeff${table(",", [HEADER, ROWS[0]])}\ufeff${table(",", [HEADER, ROWS[1], ROWS[2]])}`,
    ],
    ["decimal commas", table(";").replace("4.5", "4,5")],
    ["quoted decimal commas", CSV.replace("4.5", '"4,5"')],
    ["a byte-order mark", `\ufeff${CSV}`],
    ["a byte-order mark and no header", `\ufeff${table(",", ROWS)}`],
    ["UTF-16", utf16(`\ufeff${CSV}`)],
    ["UTF-16, big-endian", utf16(`\ufeff${CSV}`).swap16()],
    ["UTF-16 without a mark", utf16(table("\t"))],
    ["Windows-1252", Buffer.from(CSV, "latin1")],
    ["gzip", gzipSync(CSV)],
    ["gzip in two members", Buffer.concat([gzipSync(CSV.slice(0, 40)), gzipSync(CSV.slice(40))])],
    ["gzip of UTF-16", gzipSync(utf16(`\ufeff${CSV}`))],
    [
      "JSON Lines",
      ROWS.map(([user, item, rating, ts]) => JSON.stringify({ ts, rating, item: Number(item), user })).join("\n"),
    ],
  ])("%s", async (_, content) => {
    expect((await read(content)).rows).toEqual(ROWS);
  });

  it.each([0, 6])("a zip at compression level %i", async (level) => {
    const zip = zipSync({ "export/data.csv": Buffer.from(CSV), "__MACOSX/._data.csv": Buffer.from("x") }, { level });
    expect((await read(zip, { name: "export.zip" })).rows).toEqual(ROWS);
  });

  it("takes any delimiter that is named", async () => {
    expect((await read(table("~^"), { delimiter: "~^" })).rows).toEqual(ROWS);
    expect((await read(table("\x01"), { delimiter: "\x01" })).rows).toEqual(ROWS);
    expect((await read(table("\t"), { delimiter: "tab" })).rows).toEqual(ROWS);
  });
});

describe("quoted fields", () => {
  const items = async (text, options) =>
    (await read(`user,item,rating,note\n${text}`, options)).rows.map((row) => row[1]);

  it.each([
    ["doubled quotes", '1,"a ""b"", c",5,\n', ['a "b", c']],
    ["backslashed quotes", '1,"a \\"b\\", c",5,\n2,"d\\\\e",5,\n', ['a "b", c', "d\\e"]],
    ["a backslashed quote at the end", '1,"12\\"",5,\n2,"b",5,\n', ['12"', "b"]],
    ["a backslash before the closing quote", '1,"C:\\dir\\",5,\n2,"b",5,\n', ["C:\\dir\\", "b"]],
    ["line breaks", '1,a,5,"one\r\n\r\ntwo, ""three""\n"\n2,b,4,\n', ["a", "b"]],
    ["a quote inside a bare field", '1,12" single,5,\n2,7" single,5,\n', ['12" single', '7" single']],
    ["a bare field that begins with a quotation", '1,"Weird Al" Live,5,\n', ['"Weird Al" Live']],
    ["a stray quote in a column that is not used", '1,a,5,"great\n2,b,4,fine\n', ["a", "b"]],
  ])("reads %s", async (_, text, expected) => {
    expect(await items(text)).toEqual(expected);
  });

  it("asks when two stray quotes would swallow the rows between them", async () => {
    const text = '1,a,5,"great\n2,b,4,fine\n3,c,3,size 12"\n4,d,1,\n';
    await expect(items(text)).rejects.toMatchObject(inputError(/line 2: a quote joins lines.*--quotes none/));
    expect(await items(text, { quotes: "none" })).toEqual(["a", "b", "c", "d"]);
    expect(await items(text, { quotes: "double" })).toEqual(["a", "d"]);
  });
});

describe("encodings", () => {
  const withItem = (bytes) => Buffer.concat([Buffer.from("1|"), Buffer.from(bytes), Buffer.from("|5\n2|b|4\n")]);

  it("reads the bytes where Windows-1252 differs from Latin-1, and says that it assumed so", async () => {
    const { rows, warnings } = await read(withItem([0x80, 0x20, 0x9c, 0x92]));
    expect(rows[0][1]).toBe("€ œ’");
    expect(warnings).toEqual([expect.stringMatching(/Windows-1252.*--encoding/)]);
  });

  it("asks for the encoding of another script, and takes a second byte that equals the delimiter", async () => {
    const gbk = withItem([0xb5, 0xe7, 0xd3, 0xb0, 0x81, 0x7c]);
    await expect(read(gbk)).rejects.toMatchObject(inputError(/line 1: .*--encoding/));
    expect((await read(gbk, { encoding: "GBK" })).rows[0]).toEqual(["1", "电影亅", 5]);
  });

  it("does not garble a line of UTF-8 because of one stray byte", async () => {
    await expect(read(withItem([...Buffer.from("Zoë"), 0xff]))).rejects.toMatchObject(
      inputError(/line 1: the text is not/),
    );
  });

  it("refuses an encoding that does not exist", async () => {
    await expect(read(CSV, { encoding: "klingon" })).rejects.toMatchObject(inputError(/--encoding "klingon"/));
  });
});

describe("files that cannot be read", () => {
  const long = CSV + Array.from({ length: 30_000 }, (_, row) => `${row},${(row * 7919) % 10_007},3,${row}\n`).join("");
  const zip = Buffer.from(zipSync({ "ratings.csv": Buffer.from(CSV) }, { level: 0 }));
  it.each([
    ["ratings.xlsx", zipSync({ "[Content_Types].xml": Buffer.from("<Types/>") }), /workbook.*save the sheet as CSV/],
    ["ratings.xls", Buffer.from("d0cf11e0a1b11ae1", "hex"), /workbook.*CSV/],
    ["ratings.csv.bz2", "BZh91AY&SY", /bzip2: unpack it/],
    ["ratings.json", '[\n  {"user": 1, "item": 2}\n]', /one JSON document.*jq/],
    ["ratings.csv", "<!DOCTYPE html><html>", /web page/],
    ["ratings.bin", Buffer.from([1, 0, 0, 2, 3, 0, 0, 4, 7, 7]), /is not text/],
    ["empty.csv", "", /empty.csv is empty/],
    ["header.csv", "user,item,rating\n", /header.csv is empty/],
    ["words.txt", "hello\nworld\n", /words.txt line 1: the row has one field/],
    ["cut.csv.gz", gzipSync(long).subarray(0, -500), /cut.csv.gz is damaged or cut short/],
    ["cut.zip", zip.subarray(0, -30), /cut.zip is damaged or cut short/],
    ["flipped.zip", Buffer.from(zip.toString("latin1").replace("4.5", "1.5"), "latin1"), /damaged.*checksum/],
  ])("%s", async (name, content, message) => {
    await expect(read(content, { name })).rejects.toMatchObject(inputError(message));
  });
});
