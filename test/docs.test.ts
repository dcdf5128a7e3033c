// The manual is held to the product: its SQL is run, its links lead somewhere, and it names every command.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { statsRequest } from "../shared/recommender/request.js";
import { halfstep } from "./support/command.js";
import { query } from "./support/duckdb.js";
import { scratch } from "./support/files.js";
import { runJob } from "./support/workflow.js";

const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => join("docs", name)),
];
const read = (page) => readFileSync(page, "utf8");

it("the DuckDB queries give the right rows", async () => {
  const input = scratch({
    "ratings.dat": "1::10::5::900000000\n2::10::4::900000001\n2::20::2::900000002\n",
    "movies.dat": "10::Slow Tide (1990)::Drama\n20::Tin Moon (1991)::Comedy\n",
    "users.dat": "1::F::25::3::00000\n2::M::35::4::00000\n",
  });
  const { location } = await runJob(scratch(), statsRequest(input, {}));
  const queries = [
    ...read("docs/store.md")
      .split("In Athena")[0]
      .matchAll(/```sql\n([^`]+)```/g),
  ];
  const inTables = (sql) => sql.replace(/'(\w+\/\*\.parquet)'/g, `'${location}tables/$1'`);
  expect(await Promise.all(queries.map(([, sql]) => query(inTables(sql))))).toEqual([
    [
      { title: "Slow Tide (1990)", ratings: 2, mean: 4.5 },
      { title: "Tin Moon (1991)", ratings: 1, mean: 2 },
    ],
    [
      { gender: "F", ratings: 1, mean: 5 },
      { gender: "M", ratings: 2, mean: 3 },
    ],
  ]);
});

it("every link between pages has its page and its heading", () => {
  const anchors = (page) =>
    [...read(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(target) || (anchor && !anchors(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

it("the page of commands names every command that --help does", async () => {
  const commands = [...(await halfstep(["--help"])).stdout.matchAll(/^ {2}([a-z][\w-]+) /gm)].map(([, name]) => name);
  expect(commands.filter((name) => name !== "help").sort()).toEqual(
    readdirSync("cli/commands")
      .map((file) => file.replace(".ts", ""))
      .sort(),
  );
  expect(commands.filter((name) => !new RegExp(`\`${name}[ \`]`).test(read("docs/commands.md")))).toEqual([]);
});
