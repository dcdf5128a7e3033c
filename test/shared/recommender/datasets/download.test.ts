import { createHash } from "node:crypto";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, it, onTestFinished } from "vitest";
import { licenceIn } from "../../../../shared/recommender/datasets/download/licence.js";
import { halfstep } from "../../../support/command.js";
import { scratch } from "../../../support/files.js";

const TERMS = "Made-up terms for a made-up data set.\n\n* Use it for tests and nothing else.";
const ZIP = zipSync({
  "ml-latest-small/README.txt": Buffer.from(
    `Summary\n=======\n\nWords.\n\nUsage License\n=============\n\n${TERMS}\n\nCitation\n========\n`,
  ),
  "ml-latest-small/ratings.csv": Buffer.from("userId,movieId,rating,timestamp\n1,1,4.0,1\n1,2,3.5,2\n2,1,5.0,3\n"),
  "ml-latest-small/movies.csv": Buffer.from("movieId,title,genres\n1,One,Drama\n2,Two,Comedy\n"),
});
const md5Of = (bytes) => createHash("md5").update(bytes).digest("hex");
const SOUND = {
  "/ml-latest-small.zip": ZIP,
  "/ml-latest-small.zip.md5": `MD5 (ml-latest-small.zip) = ${md5Of(ZIP)}\n`,
};

/** A mirror on loopback, and a way to run `download` against it in a new folder. */
async function mirror(routes, files) {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    const route = routes[request.url];
    if (typeof route === "function") route(response);
    else response.writeHead(route ? 200 : 404, { "content-length": route?.length ?? 0 }).end(route);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  const cwd = scratch(files);
  const from = `http://127.0.0.1:${server.address().port}`;
  return { cwd, asked, download: (...args) => halfstep(["download", ...args, "--from", from], { cwd }) };
}

describe("halfstep download", () => {
  it("unpacks a verified zip into a folder that loads, with progress and the licence", async () => {
    const { cwd, download } = await mirror(SOUND);
    const { code, stdout, stderr } = await download("ml-latest-small");
    expect(code).toBe(0);
    expect(stderr).toMatch(/Fetching ml-latest-small: [\d.]+ of [\d.]+ MB/);
    expect(stdout).toContain("* Use it for tests and nothing else.");
    expect(readdirSync(cwd)).toEqual(["ml-latest-small"]);
    expect((await halfstep(["stats", "ml-latest-small", "--json"], { cwd })).json).toMatchObject({
      ratings: 3,
      items: 2,
    });
  });

  it("does not fetch twice", async () => {
    const { asked, download } = await mirror(SOUND);
    const run = async () => (await download("ml-latest-small", "--out", "data/small", "--json")).json;
    const [first, second] = [await run(), await run()];
    expect(first).toMatchObject({
      fetched: true,
      md5: md5Of(ZIP),
      licence: TERMS,
      files: ["README.txt", "movies.csv", "ratings.csv"],
    });
    expect([second, asked.length]).toEqual([{ ...first, fetched: false }, 2]);
  });

  const hangUp = (response) =>
    response.writeHead(200, { "content-length": ZIP.length }).write(ZIP.subarray(0, 99), () => response.destroy());
  it.each([
    ["a changed zip", "ml-latest-small", { ...SOUND, "/ml-latest-small.zip": ZIP.subarray(1) }, /arrived with the MD5/],
    [
      "a mirror's word against the pinned checksum",
      "ml-1m",
      { "/ml-1m.zip": ZIP, "/ml-1m.zip.md5": md5Of(ZIP) },
      /not c4d9ee/,
    ],
    [
      "a checksum file without one",
      "ml-latest-small",
      { ...SOUND, "/ml-latest-small.zip.md5": "<html>" },
      /cannot be verified/,
    ],
    ["a missing file", "ml-100k", {}, /could not fetch .*ml-100k.zip \(the server answered 404/],
    ["a broken connection", "ml-latest-small", { ...SOUND, "/ml-latest-small.zip": hangUp }, /could not fetch/],
  ])("keeps nothing after %s", async (_, name, routes, message) => {
    const { cwd, download } = await mirror(routes);
    expect(await download(name)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(readdirSync(cwd)).toEqual([]);
  });

  it("refuses an unknown name and an occupied folder before it asks for anything", async () => {
    const { cwd, asked, download } = await mirror(SOUND, { "ml-1m/mine.txt": "mine" });
    expect(await download("ml-2m")).toMatchObject({ code: 2, stderr: expect.stringMatching(/choose from .*ml-1m/) });
    expect(await download("ml-1m")).toMatchObject({ code: 2, stderr: expect.stringMatching(/other files.*--out/) });
    expect([asked, readdirSync(join(cwd, "ml-1m"))]).toEqual([[], ["mine.txt"]]);
  });
});

it("finds the licence in an HTML readme, past its table of contents", () => {
  const contents = "<li>Usage License</li>\n<li>Citation</li>\n";
  const html = `${contents}<h1>Usage License</h1>\n<p>${"Terms. ".repeat(7)}</p>\n<ul><li>One rule</li></ul>\n<h1>Citation</h1>\n`;
  expect(licenceIn(html)).toBe(`${"Terms. ".repeat(7)}\n* One rule`);
});
