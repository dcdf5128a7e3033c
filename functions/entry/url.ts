import type { LambdaFunctionURLEvent, LambdaFunctionURLResult } from "aws-lambda";
import { openRecommender, type Recommender } from "../../shared/recommender/query/client.js";
import { openOnce, respond } from "../../shared/recommender/query/http.js";

/** By store, and kept between invocations. */
const recommenders = new Map<string, () => Promise<Recommender>>();

/** Answers a function URL's request. The raw query string is used, since the parsed one joins repeats with commas. */
export default function serve(event: LambdaFunctionURLEvent, store: string): Promise<LambdaFunctionURLResult> {
  const { requestContext, rawPath: path, rawQueryString: query, isBase64Encoded } = event;
  const body = event.body && isBase64Encoded ? Buffer.from(event.body, "base64").toString() : event.body;
  const open = recommenders.get(store) ?? openOnce(() => openRecommender(store));
  recommenders.set(store, open);
  return respond({ method: requestContext.http.method, path, query, body }, open);
}
