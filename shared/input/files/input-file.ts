import { hasCode, InputError, messageOf } from "../../base/errors.js";
import type { ObjectInfo } from "../../store/store.js";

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

/** Makes a refusal by the file system an `InputError`, and leaves other errors as they are. */
export function explainAccess(error: unknown, name: string): unknown {
  if (!hasCode(error, "EACCES", "EPERM", "ELOOP", "ENAMETOOLONG")) return error;
  return new InputError(`${name} cannot be read: ${messageOf(error)}`);
}
