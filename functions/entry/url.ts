import type { LambdaFunctionURLEvent, LambdaFunctionURLResult } from "aws-lambda";
import { openRecommender, type Recommender } from "../../shared/recommender/query/client.js";
import { respond } from "../../shared/recommender/query/http.js";

/** Kept between invocations, so that a warm one makes a single read. */
const recommenders = new Map<string, Recommender>();

async function recommenderFor(store: string): Promise<Recommender> {
  const recommender = recommenders.get(store) ?? (await openRecommender(store));
  recommenders.set(store, recommender);
  return recommender;
}

/** Answers a function URL's request. The raw query string is used, since the parsed one joins repeats with commas. */
export default function serve(event: LambdaFunctionURLEvent, store: string): Promise<LambdaFunctionURLResult> {
  const { requestContext, rawPath: path, rawQueryString: query, isBase64Encoded } = event;
  const body = event.body && isBase64Encoded ? Buffer.from(event.body, "base64").toString() : event.body;
  return respond({ method: requestContext.http.method, path, query, body }, () => recommenderFor(store));
}
