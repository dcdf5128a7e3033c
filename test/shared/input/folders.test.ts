import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { isIgnoredName } from "../../../shared/input/files/find.js";
import { EmptyInputError, NoRatingsError } from "../../../shared/input/ratings/plan.js";
import { StoreAccessError } from "../../../shared/store/store.js";
import { scratch } from "../../support/files.js";
import { bucket, convert, ingest, inputError, plan, read, readFolder } from "./support.js";

describe("a folder", () => {
  it("adds up dated files of different formats, and says what it passed over", async () => {
    const { rows, plan } = await readFolder({
      "2024-01-01/events.csv": "user,item,rating\na,x,1\n",
      "2024-01-02/events.tsv.gz": gzipSync("stars\tproduct_id\tcustomer\n2\ty\tb\n"),
      "2024-01-03/events.jsonl": '{"item":"z","user":"c","rating":3}\n',
      "2024-01-04/events.csv": "",
      "2024-01-04/_SUCCESS": "",
      "2024-01-04/.events.csv.crc": "crc",
      "_temporary/0/part-0.csv": "user,item,rating\nhalf,written,1\n",
      "README.txt": "1,2,3\n",
      "tags.csv": "userId,movieId,tag\n1,2,fun\n",
      "films.csv": "id,title\nx,Ex\n",
    });
    expect(rows).toEqual([["a", "x", 1], ["b", "y", 2], ["c", "z", 3]]); // prettier-ignore
    expect(plan.notes.slice(3)).toEqual([
      'Catalogue: films.csv (id = "id", title = "title", no genres).',
      "Passed over: 2024-01-04/events.csv (no rows), tags.csv.",
    ]);
  });

  it("warns of unrelated tables rather than read them", async () => {
    const { rows, warnings } = await readFolder({
      "ratings.csv": "user,item,rating\na,x,1\n",
      "notes.txt": "Remember\n",
      "stores.csv": "city,manager,area\nBonn,Al,120\n",
      "wishlist.csv": "user,item\na,y\n",
    });
    expect(rows).toEqual([["a", "x", 1]]);
    expect(warnings).toEqual([/notes.txt/, /stores.csv/, /wishlist.csv/].map((name) => expect.stringMatching(name)));
  });

  it("does not take a table of items for ratings, beside a file that names its users", async () => {
    const { rows, plan, warnings } = await readFolder({
      "events.csv": "visitorid,event,itemid\na,view,x\n",
      "item_properties_part1.csv": "itemid,property,value\nx,colour,7\n",
      "anime.csv": "anime_id,name,rating,members\nx,Ex,8.5,2000\n",
    });
    expect([rows, plan.catalogues.length]).toEqual([[["a", "x", 1]], 1]);
    expect(warnings).toEqual([expect.stringMatching(/Passed over item_properties_part1.csv/)]);
  });

  it("reads more ratings under any name", async () => {
    const files = { "ratings.csv": "a,x,1\n", "extra.csv": "b,x,2\n", "items.csv": "user,item,rating\nc,x,3\n" };
    expect((await readFolder(files)).count).toBe(3);
  });

  it.each([
    ["an unreadable part", { "part-1.csv": "oops\n" }, /part-1.csv line 1/],
    ["a part without ratings", { "part-1.csv": "user,item\nb,x\n" }, /part-1.csv: no rating column/],
    ["a workbook of ratings", { "ratings.xls": Buffer.from("d0cf11e0a1b11ae1", "hex") }, /workbook/],
  ])("stops at %s", async (_, files, message) => {
    await expect(readFolder({ "part-0.csv": "user,item,rating\na,x,1\n", ...files })).rejects.toMatchObject(
      inputError(message),
    );
  });

  it("leaves out a store that lies inside it", async () => {
    const store = {
      "out/runs/1/request.json": "{}",
      "out/runs/1/tables/ratings/part-0": "a,x,1\n",
      "out/status/20240101.json": "{}",
    };
    const { count, warnings } = await readFolder({
      "ratings.csv": "a,x,1\n",
      "runs/2024/ratings.csv": "b,x,1\n",
      ...store,
    });
    expect([count, warnings]).toEqual([2, []]);
  });

  it("uses timestamps only if every file has them", async () => {
    const { plan, warnings } = await readFolder({ "part-0": "a,x,1,1700000000\n", "part-1": "b,x,1\n" });
    expect([plan.hasTimestamps, warnings]).toEqual([false, [expect.stringMatching(/no timestamps in part-1/)]]);
  });

  it("warns of a file beside its own compressed copy", async () => {
    const { warnings } = await readFolder({ "ratings.csv": "a,x,1\n", "ratings.csv.gz": gzipSync("a,x,1\n") });
    expect(warnings).toEqual([expect.stringMatching(/Both ratings.csv and ratings.csv.gz/)]);
  });

  it("warns of a file of 1s among stars, but not among amounts", async () => {
    const filesOf = (name) => ({
      "a_history.csv": `user,item,${name}\n${"1,2,1\n".repeat(6)}`,
      "a_ratings.csv": `user,item,${name}\n1,2,9\n1,3,6\n`,
    });
    const columns = "user,item,rating";
    expect((await readFolder(filesOf("Feedback"), { columns })).warnings).toEqual([
      expect.stringMatching(/^a_history.csv: .*value 1/),
    ]);
    expect((await readFolder(filesOf("quantity"), { columns })).warnings).toEqual([]);
  });

  it("with an empty file of ratings is told from one with only a catalogue so far", async () => {
    const titles = { "movies.csv": "movieId,title\n1,One\n" };
    await expect(readFolder(titles)).rejects.not.toBeInstanceOf(EmptyInputError);
    for (const content of ["", "user,item,rating\n"]) {
      await expect(readFolder({ ...titles, "ratings.csv": content })).rejects.toThrow(EmptyInputError);
    }
  });

  it("without ratings fails in a way of its own", async () => {
    await expect(readFolder({ "movies.csv": "movieId,title\n1,One\n", _SUCCESS: "" })).rejects.toThrow(NoRatingsError);
    await expect(readFolder({ "ratings.csv": "" })).rejects.toThrow(/no ratings, only ratings.csv \(empty\)/);
    await expect(ingest(join(scratch(), "nothing"))).rejects.toThrow(NoRatingsError);
  });
});

it("reads a zip laid out like MovieLens 100K without its ready-made splits", async () => {
  const rows = Buffer.from("1\t2\t3\t880000000\n");
  const files = {
    "u.data": rows,
    "u1.base": rows,
    "ua.test": rows,
    "u.info": Buffer.from("1 users\n"),
    "mku.sh": rows,
    README: rows,
  };
  const { count, plan } = await read(zipSync({ "ml-100k": { ...files, "u.item": Buffer.from("2|Two\n") } }), {
    name: "ml-100k.zip",
  });
  expect([count, plan.notes[1]]).toEqual([
    1,
    "Catalogue: ml-100k.zip/ml-100k/u.item (id = column 1, title = column 2, no genres).",
  ]);
});

describe("a bucket", () => {
  const FILES = {
    "in/ratings.csv": "a,x,1\n",
    "in/items.csv": "x,Ex\n",
    "in/README": "",
    "inbox/ratings.csv": "b,y,2\n",
  };

  it.each(["s3://bucket/in", "s3://bucket/in/"])("is listed only under %s", async (address) => {
    const { open, listed } = bucket(FILES);
    expect((await convert(open, await plan(open, address))).rows).toEqual([["a", "x", 1]]);
    expect(listed).toEqual(["in/"]);
  });

  it("gives a fingerprint that follows the files in use and no others", async () => {
    const { open, objects } = bucket(FILES);
    const after = async (key) => ((objects.get(key).version += "+"), (await plan(open, "s3://bucket/in")).fingerprint);
    const prints = [
      await after("in/README"),
      await after("in/README"),
      await after("in/items.csv"),
      await after("in/ratings.csv"),
    ];
    expect(prints.map((print) => prints.indexOf(print))).toEqual([0, 0, 2, 3]);
  });

  it.each(["in/extra.csv", "in/items.csv", "in/users.csv"])("fails where the store refuses %s", async (refused) => {
    const store = await bucket({ ...FILES, "in/extra.csv": "c,x,2\n", "in/users.csv": "a,9\n" }).open();
    const get = (key, options) =>
      key === refused ? Promise.reject(new StoreAccessError("archived")) : store.get(key, options);
    await expect(plan(async () => ({ ...store, get }), "s3://bucket/in")).rejects.toThrow(StoreAccessError);
  });

  it("stops the run when a file is replaced or removed under it", async () => {
    const { open, objects } = bucket(FILES);
    const planned = await plan(open, "s3://bucket/in");
    objects.get("in/ratings.csv").version = "2";
    await expect(convert(open, planned)).rejects.toMatchObject(inputError(/ratings.csv changed during the run/));
    objects.delete("in/ratings.csv");
    await expect(convert(open, planned)).rejects.toMatchObject(inputError(/changed during the run/));
  });
});

it("tells markers, checksums, readmes and hidden files from data", () => {
  const ignored = [
    "_SUCCESS",
    "a/.part-0.crc",
    "ml-1m.zip.md5",
    "README",
    "readme.txt",
    "a/",
    "a_$folder$",
    "~$r.xlsx",
    ".git/x",
  ];
  const data = [
    "ratings.csv",
    "a/part-00000",
    "u.data",
    "readmeters.csv",
    "my_ratings.txt",
    "dt=2024-01-01/000.parquet",
  ];
  expect([...ignored, ...data].filter(isIgnoredName)).toEqual(ignored);
});
