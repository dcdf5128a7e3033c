import { spawn } from "node:child_process";
import { once } from "node:events";
import { get, request } from "node:http";
import { createInterface } from "node:readline";
import { afterAll, beforeAll, expect, it } from "vitest";
import { served } from "../shared/recommender/query/support.js";
import { COMMAND, halfstep } from "../support/command.js";
import { scratch } from "../support/files.js";

const store = scratch();
let child, url, model, beforeTraining;

async function call(path, options) {
  const response = await fetch(url + path, options);
  return { status: response.status, body: await response.json() };
}
const post = (path, body) => call(path, { method: "POST", body });

beforeAll(async () => {
  child = spawn(process.execPath, [COMMAND, "serve", "--port", "0", "--store", store]);
  const [line] = await once(createInterface(child.stdout), "line");
  [url] = /http:\S+/.exec(line);
  beforeTraining = await call("/info");
  model = await served({ model: "biased" }, { store });
});
afterAll(() => child.kill());

it("listens on loopback, and waits for a first model", async () => {
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  expect(beforeTraining.status).toBe(503);
  expect(await call("/info")).toEqual({ status: 200, body: await model.recommender.info() });
});

it("answers a GET and a POST as the library does", async () => {
  const list = await model.recommender.recommend("u1", { n: 3, deny: ["i1", "é?"] });
  expect((await call("/recommend?user=u1&n=3&deny=i1,%C3%A9?")).body).toEqual(list);
  expect((await post("/recommend?n=3", JSON.stringify({ user: "u1", deny: ["i1", "é?"] }))).body).toEqual(list);
  expect((await call(`/recommend?user=u1&deny=${"i1,".repeat(10_000)}`)).status).toBe(200);
});

it("refuses bad requests, and carries on", async () => {
  expect((await call("//nothing%")).status).toBe(404);
  expect((await post("/recommend", "{")).status).toBe(400);
  expect(await post("/recommend", " ".repeat(6_000_001))).toMatchObject({ status: 413 });
  const unfinished = request(`${url}/recommend`, { method: "POST", headers: { "content-length": 100 } });
  unfinished.write("{", () => unfinished.destroy());
  await once(unfinished, "error");
  expect((await call("/info")).status).toBe(200);
});

it.each([
  ["localhost:8080", 200],
  ["[::1]:8080", 200],
  ["host.docker.internal", 200],
  ["localhost.example.com", 403],
])("a request that names the host %s gets %i", async (host, status) => {
  const [response] = await once(get(`${url}/info`, { headers: { host } }), "response");
  expect(response.resume().statusCode).toBe(status);
});

it("says what to change when it cannot listen", async () => {
  const taken = await halfstep(["serve", "--port", new URL(url).port, "--store", store]);
  expect(taken).toMatchObject({ code: 2, stderr: expect.stringContaining("choose another --port") });
  expect((await halfstep(["serve", "--port", "70000"])).code).toBe(2);
});

it("moves to a newly trained model", async () => {
  const { summary } = await served({ model: "explicit", force: true }, { store });
  await expect.poll(async () => (await call("/info")).body.runId).toBe(summary.runId);
});

it("ends with code 0 when it is told to stop", async () => {
  child.kill("SIGTERM");
  expect(await once(child, "exit")).toEqual([0, null]);
});
