import { beforeAll, expect, it, vi } from "vitest";
import serve from "../../../../functions/entry/url.js";
import { InputError } from "../../../../shared/base/errors.js";
import { respond } from "../../../../shared/recommender/query/http.js";
import { deletePrefix } from "../../../../shared/store/objects.js";
import { openStore } from "../../../../shared/store/open.js";
import { scratch } from "../../../support/files.js";
import { served, USERS } from "./support.js";

let model;
beforeAll(async () => (model = await served()));

/** The fields of a function URL's event (payload format 2.0) that bear on a request. */
async function call(request, body, { store = model.store, isBase64Encoded = false } = {}) {
  const [method, rawPath, rawQueryString = ""] = request.split(/[ ?]/);
  const text = typeof body === "object" ? JSON.stringify(body) : body;
  const sent = isBase64Encoded ? Buffer.from(text).toString("base64") : text;
  const event = { rawPath, rawQueryString, requestContext: { http: { method } }, body: sent, isBase64Encoded };
  const response = await serve(event, store);
  return { ...response, body: JSON.parse(response.body) };
}

const ratings = [{ item: "i1", rating: 5 }];
const pairs = [{ user: "u1", item: "i2" }];

it.each([
  ["GET /recommend?user=u1&n=3&explain", undefined, "recommend", ["u1", { n: 3, explain: true }]],
  [
    "GET /recommend?user=u1&deny=i1,i4&deny=i7&keepSeen=true",
    undefined,
    "recommend",
    ["u1", { deny: ["i1", "i4", "i7"], keepSeen: true }],
  ],
  ["GET /recommend/?user=a%2Bb+%C3%A9%2C&keepSeen=false", undefined, "recommend", ["a+b é,"]],
  ["GET /recommend?users=u1,u2", undefined, "recommendMany", [["u1", "u2"]]],
  ["POST /recommend?n=2", { ratings, genres: ["Drama"] }, "recommendFor", [ratings, { n: 2, genres: ["Drama"] }]],
  ["GET /recommend?user=u1&recent=i1,i2", undefined, "recommend", ["u1", { recent: ["i1", "i2"] }]],
  ["POST /recommend", { recent: ["i2", ...ratings] }, "recommend", ["new", { recent: ["i2", ...ratings] }]],
  ["GET /popular?allTime", undefined, "popular", [{ allTime: true }]],
  ["GET /popular?minRatings=40", undefined, "popular", [{ minRatings: 40 }]],
  ["POST /rerank", { user: "u1", items: ["i1", "i2"] }, "rerank", ["u1", ["i1", "i2"]]],
  ["GET /similar?item=i1", undefined, "similar", ["i1"]],
  ["GET /predict?user=u1&item=i2", undefined, "predict", ["u1", "i2"]],
  ["POST /predict", { pairs }, "predictMany", [pairs]],
  ["GET /audience?item=i1", undefined, "audience", ["i1"]],
  ["GET /similar-users?user=u1", undefined, "similarUsers", ["u1"]],
  ["GET /history?user=u1", undefined, "history", ["u1"]],
  ["GET /find?title=film%20i7", undefined, "find", ["film i7"]],
  ["GET /info", undefined, "info", []],
])("%s answers as the library does", async (request, body, method, given) => {
  expect(await call(request, body)).toEqual({
    statusCode: 200,
    headers: { "content-type": "application/json; charset=utf-8" },
    body: await model.recommender[method](...given),
  });
});

it.each([
  ["GET", "user=u1&recent=i1,i2&recent=i1", undefined, ["u1", { recent: ["i1", "i2", "i1"] }]],
  ["GET", "recent=i1&n=3", undefined, [[], { recent: ["i1"], n: 3 }]],
  [
    "POST",
    "",
    { recent: ["i1", { item: "i2", event: "cart" }] },
    [[], { recent: ["i1", { item: "i2", event: "cart" }] }],
  ],
])("%s /recommend?%s hands recent events on in order, with or without a user", async (method, query, body, given) => {
  const echo = { recommend: async (...received) => received, recommendFor: async (...received) => received };
  const response = await respond({ method, path: "/recommend", query, body: JSON.stringify(body) }, async () => echo);
  expect(JSON.parse(response.body)).toEqual(given);
});

it("decodes a body that Lambda passes as base64", async () => {
  expect((await call("POST /recommend", { user: "é" }, { isBase64Encoded: true })).body.user).toBe("é");
});

it.each([
  ["GET /recommend", undefined, 400, "one of user, users and ratings"],
  ["GET /recommend?user=u1&n=ten", undefined, 400, 'n must be a whole number from 1 up, not "ten"'],
  ["GET /recommend?user=u1&user=u2", undefined, 400, "more than once"],
  ["GET /recommend?user=u1&genre=Drama", undefined, 400, 'no option "genre"'],
  ["GET /predict?user=u1", undefined, 400, "the item is missing"],
  ["POST /recommend", "{", 400, "not JSON"],
  ["POST /recommend", "null", 400, "must be an object"],
  ["GET /similar?item=nothing", undefined, 404, "no item"],
  ["GET /", undefined, 404, "/recommend"],
  ["DELETE /recommend?user=u1", undefined, 405, "GET or POST"],
  ["POST /recommend?n=1000", { users: USERS }, 413, "6 MB"],
  ["POST /predict", { pairs: Array(7000).fill({ user: "u".repeat(900), item: "i1" }) }, 413, "6 MB"],
])("%s is refused (case %#)", async (request, body, statusCode, message) => {
  expect(await call(request, body)).toMatchObject({ statusCode, body: { error: expect.stringContaining(message) } });
});

it("is unavailable until there is a model, and then keeps its client", async () => {
  const store = scratch();
  expect((await call("GET /info", undefined, { store })).statusCode).toBe(503);
  await served({ model: "explicit" }, { store });
  expect((await call("GET /info", undefined, { store })).statusCode).toBe(200);
  await deletePrefix(await openStore(store), "live/");
  expect((await call("GET /recommend?user=u1", undefined, { store })).body.source).toBe("model");
});

it("logs a fault of the store, and neither blames the caller nor tells them", async () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => undefined);
  const denied = new InputError("access to s3://private is denied");
  const { statusCode, body } = await respond({ method: "GET", path: "/info", query: "" }, () => Promise.reject(denied));
  expect(statusCode).toBe(500);
  expect(body).not.toContain("private");
  expect(log).toHaveBeenCalledWith(denied);
  log.mockRestore();
});
