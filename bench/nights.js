// Replays a shop's daily files as nightly runs, none of which the gate should withhold, and then spoils a night in each
// way that it should stop. Exits 1 if either goes otherwise.
//
//   npm run build && HALFSTEP_DATA=FOLDER node bench/nights.js [--nights 30] [--until 2011-12-09] [--no-spoil]
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { COMMAND } from "./halfstep/command.js";
import { withScratch } from "./harness/places.js";

const COLUMNS = [
  "InvoiceNo",
  "StockCode",
  "Description",
  "Quantity",
  "InvoiceDate",
  "UnitPrice",
  "CustomerID",
  "Country",
];
/** Only the description may hold commas. */
const ROW = /^([^,]*),([^,]*),(.*),([^,]*),([^,]*),([^,]*),([^,]*),([^,]*)$/;

const hashed = (id) => id && `x${createHash("sha256").update(id).digest("hex").slice(0, 12)}`;
const changing = (column, change) => (rows) => rows.map((row) => ({ ...row, [column]: change(row[column]) }));
const asStars = (row, i) => ({ ...row, Quantity: [5, 4, 4, 3, 5, 2, 4, 1, 3][i % 9] });

const SPOILED = {
  "19 rows, under the next day's name": { change: (rows) => rows.slice(0, 19) },
  "only a header": { change: () => [] },
  "stars in place of quantities": { change: (rows) => rows.map(asStars), rename: { Quantity: "Rating" } },
  "no validation part, so no metric": { flags: ["--split", "none"] },
  "lists from a model that learned nothing": { flags: ["--model", "implicit", "--rank", "8", "--lambda", "1e9"] },
  "lists from a rating model": { flags: ["--model", "explicit", "--like", "1"] },
  "customer ids hashed": { change: changing("CustomerID", hashed) },
  "product ids hashed": { change: changing("StockCode", hashed) },
  "customers numbered afresh": { change: changing("CustomerID", (id) => id && String(Number(id) + 1)) },
};

function readDay(path) {
  const [, ...lines] = readFileSync(path, "utf8").trim().split(/\r?\n/);
  return lines.map((line) =>
    Object.fromEntries(
      ROW.exec(line)
        .slice(1)
        .map((value, i) => [COLUMNS[i], value]),
    ),
  );
}

/** Trains on one export of all orders so far, and prints what came of it. Gives whether it went live. */
function night(scratch, label, name, rows, { change = (same) => same, rename = {}, flags = [] } = {}) {
  const folder = join(scratch, "input");
  const input = join(folder, `orders-${name}.csv`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  const lines = change(rows).map((row) => COLUMNS.map((column) => row[column]).join());
  writeFileSync(input, [COLUMNS.map((column) => rename[column] ?? column).join(), ...lines, ""].join("\n"));

  const args = [COMMAND, "train", input, ...flags, "--store", join(scratch, "store"), "--json"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 2 ** 26 });
  if (status !== 0) {
    console.log(`${label}: exit ${status}, ${stderr.trim().split("\n").at(-1)}`);
    return false;
  }
  const { published, withheld, data, split, measures } = JSON.parse(stdout);
  const scores = measures.flatMap(({ validation }) => (validation ? [describeScore(validation)] : []));
  const outcome = published ? "published" : `withheld, because ${withheld.reason}`;
  console.log(`${label}: ${[`${data.ratings} ${data.feedback}`, split.name, ...scores, outcome].join("; ")}`);
  return published;
}

function describeScore({ score, baseline, noise, count }) {
  return `${score.toFixed(4)} against ${baseline.toFixed(4)} ± ${noise.toFixed(4)} on ${count}`;
}

const { values } = parseArgs({
  options: {
    nights: { type: "string", default: "30" },
    until: { type: "string", default: "2011-12-09" },
    "no-spoil": { type: "boolean" },
  },
});
if (!process.env.HALFSTEP_DATA) throw new Error("Set HALFSTEP_DATA to a folder that holds online-retail/");
const source = join(process.env.HALFSTEP_DATA, "online-retail");
const dates = readdirSync(source)
  .filter((name) => name.endsWith(".csv"))
  .map((name) => name.replace(".csv", ""))
  .filter((date) => date <= values.until)
  .sort();
const days = dates.map((date) => readDay(join(source, `${date}.csv`)));
const upTo = (date) => days.slice(0, dates.indexOf(date) + 1).flat();

await withScratch((scratch) => {
  const good = dates.slice(-Number(values.nights)).map((date) => night(scratch, date, date, upTo(date)));
  const spoilings = values["no-spoil"] ? [] : Object.entries(SPOILED);
  const bad = spoilings.map(([label, spoiling]) => night(scratch, label, "2011-12-10", days.flat(), spoiling));
  const published = (nights) => `${nights.filter(Boolean).length} of ${nights.length}`;
  console.log(`Published: ${published(good)} good nights, and ${published(bad)} spoiled ones`);
  process.exitCode = good.includes(false) || bad.includes(true) ? 1 : 0;
});
