import { describe, expect, it } from "vitest";
import { inputError, read, readFolder } from "./support.js";

describe("columns by name", () => {
  it.each([
    "userId,movieId,rating,timestamp\nu,i,4,1700000000",
    "TIMESTAMP,ITEM_ID,EVENT_VALUE,USER_ID\n1700000000,i,4,u",
    "product_id,weight,customer,created_at\ni,4,u,2023-11-14T22:13:20Z",
    "User-ID,ISBN,Book-Rating,Review Date\nu,i,4,2023-11-14 22:13:20",
    ",user,item,stars,ts\n0,u,i,4,1700000000",
    "id,user_name,user_id,movie_title,movie_id,avg_rating,score,timestamp_ms\n9,Al,u,Up,i,2.2,4,1700000000000",
    "reviewerID,asin,reviewerName,overall,reviewTime,unixReviewTime\nu,i,Al,4,x,1700000000",
    "user_id:token,item_id:token,rating:float,timestamp:float\nu,i,4,1700000000",
    "user,gadget,rating,time\nu,i,4,1700000000",
    "user,item,rating,Datum\nu,i,4,14.11.2023 22:13:20",
    "SessionId,ItemId,rating,Time\nu,i,4,1700000000",
    "session_id,household_id,product_id,quantity,week,transaction_timestamp\ns,u,i,4,12,2023-11-14 22:13:20",
    "sessionId,userId,timeframe,eventdate,itemId,qty\ns,u,17100868,2023-11-14 22:13:20,i,4",
    "user,item,rating,birth_day,city,t_dat\nu,i,4,1980-01-01,Bonn,2023-11-14 22:13:20",
    "user,item,rating,zip,created_utc\nu,i,4,100000001,1700000000",
    "event_date,event_timestamp,user_pseudo_id,itemDescription,quantity\n20231114,1700000000000000,u,i,4",
    "user,item,rating,InvoiceDate\nu,i,4,45244.925925926",
    "_c0,_c1,_c2,_c3\nu,i,4,1700000000",
  ])("%j", async (text) => {
    expect((await read(text)).rows).toEqual([["u", "i", 4, 1_700_000_000]]);
  });

  it("says what it detected", async () => {
    expect((await read("movieId;customer;weight\n1;2;3,5\n")).plan.notes).toEqual([
      'Ratings: ratings.csv (semicolon-separated, with a header; user = "customer", item = "movieId", rating = "weight", no time, decimal commas).',
    ]);
  });

  it("counts each row of a file without ratings as 1", async () => {
    const { rows, plan } = await read("visitor,device,item\na,phone,x\na,tablet,y\n");
    expect(rows).toEqual([["a", "x", 1], ["a", "y", 1]]); // prettier-ignore
    expect(plan).toMatchObject({ hasTimestamps: false });
  });

  it("takes a label of 0 or 1 for the value, so that a 0 is no like", async () => {
    expect((await read("user,item,label\n1,2,0\n1,3,1\n")).rows.map((row) => row[2])).toEqual([0, 1]);
  });

  it("warns of a column of numbers that might be the rating", async () => {
    expect((await read("user,item,Note\n1,2,5\n")).warnings).toEqual([expect.stringMatching(/"Note".*--columns/)]);
  });

  it.each([
    ["Film,Kunde,Note\n1,2,5\n", /holds the user.*"Film", "Kunde", "Note".*--columns/],
    ["a,b,c\n1,2,5\n", /holds the user or the item/],
    ["user,artist_id,track_id,plays\n1,2,3,4\n", /"artist_id" and "track_id" could each be the item/],
    ["user,item,rating,Rating\n1,2,3,4\n", /"rating" and "Rating" could each be the rating/],
  ])("asks rather than guess at %j", async (text, message) => {
    await expect(read(text)).rejects.toMatchObject(inputError(message));
  });
});

describe("the time", () => {
  it.each([
    "date=2024-03-01",
    "dt=20240301",
    "year=2024/month=3/day=1",
    "ds=2024-02-29/hour=24",
    "at=2024-03-01 00%3A00%3A00",
  ])("is that of the folder %s", async (folder) => {
    const files = { [`${folder}/part-0.csv`]: "user,item\n1,2\n1,3\n" };
    const time = Date.UTC(2024, 2, 1) / 1000;
    expect((await readFolder(files)).rows).toEqual([["1", "2", 1, time], ["1", "3", 1, time]]); // prettier-ignore
    expect((await readFolder(files, { columns: "user,item" })).plan.hasTimestamps).toBe(false);
  });

  it("is only an order where it numbers the days", async () => {
    const text = "user,day,item\n1,314,2\n";
    expect(await read(text)).toMatchObject({ rows: [["1", "2", 1, 314]], plan: { timeIsOrder: true } });
    expect((await read(text, { timeUnit: "seconds" })).plan.timeIsOrder).toBe(false);
    expect((await read("user,item,time\n1,2,1700000000\n")).plan.timeIsOrder).toBe(false);
  });

  it.each(["user,item,month,day\n1,2,3,14\n", "user,item,release_date\n1,2,1999-01-01\n"])(
    "is not in %j",
    async (text) => {
      expect((await read(text)).plan.hasTimestamps).toBe(false);
    },
  );
});

describe("columns by position", () => {
  it.each([
    ["alice,tea\nbob,tea\n", ["alice", "tea", 1]],
    ["user1,item1,4\nuser2,item2,3\n", ["user1", "item1", 4]],
    ["1,2,1700000000\n", ["1", "2", 1, 1_700_000_000]],
    ["1,2,2023-11-14 22:13:20\n", ["1", "2", 1, 1_700_000_000]],
    ["1,2,1700000000,4\n", ["1", "2", 4, 1_700_000_000]],
    ["1,2,4,loved it\n", ["1", "2", 4]],
    ["1 2 4 2023-11-14 22:13:20\n", ["1", "2", 4, 1_700_000_000]],
    ["Al Smith,Toy Story,4\nBo Li,Up,3\n", ["Al Smith", "Toy Story", 4]],
    ["Al Smith\tToy Story\t4\nBo Li\tStar Wars\t3\n", ["Al Smith", "Toy Story", 4]],
    ["Al Smith|Toy Story|4\nBo Li|Star Wars|3\n", ["Al Smith", "Toy Story", 4]],
    ["u1 i1 4,5\nu2 i2 3,5\n", ["u1", "i1", 4.5]],
    ["1;2;4,5\n1;3;3,5\n", ["1", "2", 4.5]],
    ["1 2\t4\n1 3\t3\n", ["1", "2", 4]],
    ["1,2,4,a|b|c|d|e\n1,3,3,a|b|c|d|f\n", ["1", "2", 4]],
    ["#a1,x,4\n#b2,y,3\n", ["#a1", "x", 4]],
  ])("%j", async (text, first) => {
    expect((await read(text)).rows[0]).toEqual(first);
  });

  it.each([
    ["alice,tea,five\nalice,jam,4\nbob,tea,3\n", /line 1: the rating "five"/],
    ["1,2\n1,3,4\n2,3,5\n", /line 1: the row has 2 fields where 3/],
    ["1,,\n1,3,4\n2,3,5\n", /line 1: the item id is missing/],
    ["alice,,\nbob,3,4\neve,3,5\n", /line 1: the item id is missing/],
  ])("does not take a bad first row for a header: %j", async (text, message) => {
    await expect(read(text)).rejects.toMatchObject(inputError(message));
  });

  it("says so when it passes over a title above rows without a header", async () => {
    const { count, warnings } = await read("My ratings\n1,2,3\n1,3,4\n");
    expect([count, warnings]).toEqual([2, [expect.stringMatching(/"My ratings".*title/)]]);
  });

  it("warns where the fourth column is too small to be times, as after a column of row numbers", async () => {
    expect((await read("0,7,8,5\n1,7,9,4\n")).warnings).toEqual([expect.stringMatching(/column 4 .*--columns/)]);
  });

  it("does as --header says", async () => {
    expect((await read("user,item\nbob,tea\n", { header: "no" })).count).toBe(2);
    expect((await read("0,1,2\n7,8,5\n", { header: "yes", columns: "user,item,rating" })).rows).toEqual([
      ["7", "8", 5],
    ]);
  });
});

describe("--columns", () => {
  const text = "Film,Ort,Kunde,Note\ni,Bonn,u,4\n";
  it.each(["item,-,user,rating", "user=Kunde,item=film,rating=NOTE", "user=3,item=1,rating=4"])(
    "%s",
    async (columns) => {
      expect((await read(text, { columns })).rows).toEqual([["u", "i", 4]]);
    },
  );

  it("has the rest detected, unless it names both the user and the item", async () => {
    const log = "Kunde,item,action,quantity,date\nu,i,buy,2,1970-01-02\n";
    const rowsWith = async (columns) => (await read(log, { columns })).rows;
    expect(await rowsWith("user=Kunde")).toEqual([["u", "i", 10, 86_400]]);
    expect(await rowsWith("user=Kunde,event=-,time=-")).toEqual([["u", "i", 2]]);
    expect(await rowsWith("user=Kunde,item=item")).toEqual([["u", "i", 1]]);
    expect(await rowsWith("user=Kunde,item=item,event=action")).toEqual([["u", "i", 5]]);
    expect((await read("i,u,4\n", { columns: "user=2" })).rows).toEqual([["u", "i", 4]]);
  });

  it("leaves out the rating and the time unless they are named", async () => {
    expect((await read("1,2,5,1700000000\n", { columns: "item,user" })).rows).toEqual([["2", "1", 1]]);
  });

  it.each([
    ["user=Film", /holds the item/],
    ["user=Kunde,item=Buch", /no column "Buch" for the item. It has "Film"/],
    ["user=1,item=9", /no column "9"/],
    ["user=1,item=1", /column 1 twice/],
    ["user,user,item", /the user twice/],
    ["user,item,colour", /"colour" is not user, item/],
  ])("refuses %s", async (columns, message) => {
    await expect(read(text, { columns })).rejects.toMatchObject(inputError(message));
  });
});

describe("ids", () => {
  const ids = ["007", "7", "7.5", "0", "00", "-7", "043935806X", "9007199254740993", "9007199254740992", "__proto__"];
  ids.push(
    "constructor",
    "123e4567-e89b-12d3-a456-426614174000",
    "電影",
    "😀",
    "4194304",
    "4294967303",
    "Nan",
    "7.0",
    "a b",
  );

  it("stay as written", async () => {
    const { rows, warnings } = await read(`user,item\n${ids.map((id) => `${id},${id}\n`).join("")}`);
    expect([rows, warnings]).toEqual([ids.map((id) => [id, id, 1]), []]);
  });

  it("keep every digit in JSON", async () => {
    const line = '{"user":9007199254740993,"item":{"$oid":"a 12345678901234567"},"rating":0.12345678901234567}';
    expect((await read(line)).rows).toEqual([["9007199254740993", "a 12345678901234567", Math.fround(0.123456789)]]);
  });

  it("lose their padding in JSON as in CSV", async () => {
    expect((await read('{"user":" anna ","item":"x "}\n')).rows).toEqual([["anna", "x", 1]]);
  });

  it("keep a .0, unless other files write the same ids without it", async () => {
    const gaps = "user,item\n7.0,1\n,2\n";
    expect((await read(gaps)).rows).toEqual([["7.0", "1", 1]]);
    const { rows, batches } = await readFolder({ "day1.csv": gaps, "day2.csv": "user,item\n7,3\n" });
    expect([rows.map(([user]) => user), batches[0].users.dictionary]).toEqual([["7", "7"], ["7"]]);
  });

  it("come out of a spreadsheet's guard", async () => {
    expect((await read('user,item\n="007","=""008"""\n')).rows).toEqual([["007", "008", 1]]);
  });

  it.each([
    ["1.23E+11", /"1.23E\+11" look rounded by a spreadsheet/],
    ["NULL", /"NULL" look like missing values/],
  ])("bring a warning when they look like %s", async (id, warning) => {
    expect((await read(`user,item\n1,${id}\n2,3\n`)).warnings).toEqual([expect.stringMatching(warning)]);
  });
});
