// The queries over HTTP. A GET takes its arguments from the query string, and a POST from a JSON object.
import { messageOf } from "../../base/errors.js";
import { quoteForMessage } from "../../base/format.js";
import { fieldsOf } from "./checks.js";
import { NoModelError, QueryError, UnknownIdError } from "./errors.js";
import type { Id, OwnRating, Pair, Recommender } from "./types.js";

export interface Request {
  method: string;
  path: string;
  /** Still percent-encoded, without the question mark. */
  query: string;
  body?: string;
}

export interface Response {
  statusCode: number;
  headers: Record<string, string>;
  body: string;
}

/** As they should be. The recommender checks what they are. */
interface Arguments {
  user: Id;
  item: Id;
  title: string;
  items: Id[];
  users?: Id[];
  ratings?: OwnRating[];
  recent?: (Id | OwnRating)[];
  pairs?: Pair[];
  n?: number;
}

type Route = (recommender: Recommender, given: Arguments) => Promise<unknown>;

const ROUTES: Record<string, Route> = {
  "/recommend": (recommender, { user, users, ratings, ...options }) => {
    const named = [user, users, ratings].filter((who) => who !== undefined).length;
    if (named === 0 && options.recent !== undefined) return recommender.recommendFor([], options);
    if (named !== 1) throw new QueryError("/recommend needs one of user, users and ratings, or recent alone");
    if (users !== undefined) return recommender.recommendMany(users, options);
    return ratings !== undefined ? recommender.recommendFor(ratings, options) : recommender.recommend(user, options);
  },
  "/popular": (recommender, options) => recommender.popular(options),
  "/rerank": (recommender, { user, items, ...options }) => recommender.rerank(user, items, options),
  "/similar": (recommender, { item, ...options }) => recommender.similar(item, options),
  "/predict": (recommender, { user, item, pairs }) =>
    pairs === undefined ? recommender.predict(user, item) : recommender.predictMany(pairs),
  "/audience": (recommender, { item, ...options }) => recommender.audience(item, options),
  "/similar-users": (recommender, { user, ...options }) => recommender.similarUsers(user, options),
  "/history": (recommender, { user, ...options }) => recommender.history(user, options),
  "/find": (recommender, { title, ...options }) => recommender.find(title, options),
  "/info": (recommender) => recommender.info(),
};

/** Lambda's limit is 6 MB for a request, and for the whole result, in which the body is a JSON string. */
export const MAX_MESSAGE_BYTES = 6_000_000;
/** A batch beyond this would pass that limit, so it is refused before the work. */
const MAX_BATCH_ENTRIES = 100_000;

export function reply(statusCode: number, value: unknown, headers = {}): Response {
  const type = { "content-type": "application/json; charset=utf-8" };
  return { statusCode, headers: { ...type, ...headers }, body: JSON.stringify(value) };
}

const tooLarge = () => reply(413, { error: "the answer would be over 6 MB: ask for less at a time" });

/** Opens on first use and keeps the result, so that a warm request makes a single read. A failure is not kept. */
export function openOnce(open: () => Promise<Recommender>): () => Promise<Recommender> {
  let opening: Promise<Recommender> | undefined;
  return () =>
    (opening ??= open().catch((error: unknown) => {
      opening = undefined;
      throw error;
    }));
}

export async function respond(request: Request, open: () => Promise<Recommender>): Promise<Response> {
  const path = request.path.replace(/\/$/, "");
  if (!Object.hasOwn(ROUTES, path)) {
    return reply(404, {
      error: `there is no ${quoteForMessage(request.path)}: there are ${Object.keys(ROUTES).join(", ")}`,
    });
  }
  if (request.method !== "GET" && request.method !== "POST") {
    return reply(405, { error: "use GET or POST" }, { allow: "GET, POST" });
  }
  try {
    const given = argumentsOf(request);
    if (Array.isArray(given.users) && given.users.length * (given.n ?? 10) > MAX_BATCH_ENTRIES) return tooLarge();
    const response = reply(200, await ROUTES[path](await open(), given));
    return Buffer.byteLength(JSON.stringify(response)) > MAX_MESSAGE_BYTES ? tooLarge() : response;
  } catch (error) {
    if (error instanceof NoModelError) return reply(503, { error: "no model has been published yet" });
    if (error instanceof QueryError)
      return reply(error instanceof UnknownIdError ? 404 : 400, { error: error.message });
    // What went wrong inside is for the log, not for the caller.
    console.error(error);
    return reply(500, { error: "the query failed: the server's log has the cause" });
  }
}

const LISTS = ["users", "items", "allow", "deny", "genres", "recent"];
const NUMBERS = ["n", "minRatings"];
const TOGGLES = ["keepSeen", "explain", "allTime"];

function argumentsOf({ method, query, body }: Request): Arguments {
  const parameters = new URLSearchParams(query);
  const inQuery = [...new Set(parameters.keys())].map((name) => [name, valueOf(name, parameters.getAll(name))]);
  const inBody = method === "POST" && body ? fieldsOf(parseBody(body), "the body") : {};
  return { ...Object.fromEntries(inQuery), ...inBody } as Arguments;
}

/** Text that is not of its parameter's kind stays text, for the recommender to refuse by name. */
function valueOf(name: string, texts: string[]): unknown {
  if (LISTS.includes(name)) return texts.flatMap((text) => text.split(",")).filter(Boolean);
  if (texts.length > 1) throw new QueryError(`${quoteForMessage(name)} is given more than once`);
  const [text] = texts;
  if (NUMBERS.includes(name) && /^\d+$/.test(text)) return Number(text);
  return TOGGLES.includes(name) && /^(true|false|1|0|)$/.test(text) ? text !== "false" && text !== "0" : text;
}

function parseBody(body: string): unknown {
  try {
    return JSON.parse(body.replace(/^\ufeff/, ""));
  } catch (error) {
    throw new QueryError(`the body is not JSON: ${messageOf(error)}`);
  }
}
