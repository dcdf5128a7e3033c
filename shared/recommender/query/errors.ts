// To an application each of these is an InputError. Over HTTP each has its own status.
import { InputError } from "../../base/errors.js";

/** The query is at fault, rather than the store or its permissions. */
export class QueryError extends InputError {}

/** The query is about a user or an item that the model has never heard of. */
export class UnknownIdError extends QueryError {}

export class NoModelError extends InputError {}
