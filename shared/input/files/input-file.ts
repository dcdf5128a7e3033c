import { hasCode, InputError, messageOf } from "../../base/errors.js";
import { StoreAccessError, type ObjectInfo } from "../../store/store.js";

/** One version of an object, or of a file inside a zip. */
export interface InputFile extends ObjectInfo {
  /** The store that holds `key`. */
  location: string;
  /** What messages call it: its path from the input. */
  name: string;
  member?: ZipMember;
}

export interface ZipMember {
  /** Where its bytes lie in the archive. */
  start: number;
  end: number;
  deflated: boolean;
  checksum: number;
}

/** Whether the error lies in what the file holds. One that the store would not hand over must never be passed over. */
export function isFaultOfFile(error: unknown): error is InputError {
  return error instanceof InputError && !(error instanceof StoreAccessError);
}

/** Makes a path that the file system cannot follow a `StoreAccessError`, and leaves other errors as they are. */
export function explainAccess(error: unknown, name: string): unknown {
  if (!hasCode(error, "ELOOP", "ENAMETOOLONG")) return error;
  return new StoreAccessError(`${name} cannot be read: ${messageOf(error)}`);
}
