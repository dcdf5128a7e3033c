import { InputError } from "../base/errors.js";
import { FolderStore } from "./folder.js";
import type { OpenStore } from "./store.js";

export const DEFAULT_STORE = ".halfstep";

export const isInS3 = (location: string) => location.startsWith("s3://");

/** The AWS SDK is loaded only for an `s3://` address, so those who use folders never wait for it. */
export const openStore: OpenStore = async (location) => {
  if (isInS3(location)) return new (await import("./s3.js")).S3Store(location);
  if (/^\w{2,}:\/\//.test(location)) throw new InputError(`${location} is neither a folder nor an s3:// address`);
  return new FolderStore(location);
};
