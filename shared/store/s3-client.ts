// The connection to S3, and what its refusals mean.
import { HeadBucketCommand, S3Client, type S3ServiceException } from "@aws-sdk/client-s3";
import { messageOf } from "../base/errors.js";
import { StoreAccessError } from "./store.js";

/** How often one request is tried. The SDK does so for throttling, server errors and lost connections. */
export const ATTEMPTS = 6;

let shared: { endpoint?: string; client: Promise<S3Client> } | undefined;

/** One client for all stores, so that connections and credentials are reused. */
export function s3Client(): Promise<S3Client> {
  const endpoint = process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL;
  if (!shared || shared.endpoint !== endpoint) shared = { endpoint, client: connect(endpoint) };
  return shared.client;
}

async function connect(endpoint?: string): Promise<S3Client> {
  const settings = {
    // An emulator has no host name for each bucket.
    forcePathStyle: endpoint !== undefined,
    followRegionRedirects: true,
    maxAttempts: ATTEMPTS,
    // Ranges carry no checksum in any case. TLS guards the bytes, and the store checks their number.
    responseChecksumValidation: "WHEN_REQUIRED",
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
  } as const;
  const client = new S3Client(settings);
  // With no region set, any will do: S3 redirects to the bucket's own.
  return client.config.region().then(
    () => client,
    () => new S3Client({ ...settings, region: "us-east-1" }),
  );
}

/** The region of an address's bucket. S3 names it even when it refuses the request. */
export async function regionOf(location: string): Promise<string | undefined> {
  const command = new HeadBucketCommand({ Bucket: location.split("/")[2] });
  return (await s3Client()).send(command).then(
    ({ BucketRegion }) => BucketRegion,
    ({ $response }: Partial<S3ServiceException>) => $response?.headers["x-amz-bucket-region"],
  );
}

export function replyOf(error: unknown): { code?: string; status?: number; attempts: number } {
  const { name, $metadata } = error as Partial<S3ServiceException>;
  return { code: name, status: $metadata?.httpStatusCode, attempts: $metadata?.attempts ?? 1 };
}

/** The error with its address named, and as a `StoreAccessError` where someone must first put things right. */
export function explain(error: unknown, action: string, address: string): Error {
  const { code, status } = replyOf(error);
  const cannot = `cannot ${action} ${address}`;
  if (code === "NoSuchBucket" || code === "InvalidBucketName") {
    return new StoreAccessError(`${cannot}: there is no such bucket. Check its name`);
  }
  if (code === "CredentialsProviderError") {
    return new StoreAccessError(`${cannot} without AWS credentials: sign in, or set AWS_PROFILE (${messageOf(error)})`);
  }
  if (code === "InvalidObjectState") {
    return new StoreAccessError(`${cannot}: S3 has archived it. Restore it, or move it out of the input`);
  }
  if (status === 403 || code?.startsWith("KMS.")) {
    return new StoreAccessError(
      `${cannot}: S3 refused (${messageOf(error)}). The likely causes are expired credentials, a role or bucket policy ` +
        "that denies it, a KMS key that the caller may not use, and an object that is archived or another account's",
    );
  }
  // Node reports a refused connection to several addresses with a code and no message.
  const reason = messageOf(error) || String((error as NodeJS.ErrnoException).code);
  return new Error(`${cannot}: ${reason}`, { cause: error });
}
