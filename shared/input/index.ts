// Reading people's files. From the bottom up: files/ finds, pins and decompresses; text/ decodes and cuts lines into
// fields; tables/ gives the rows of any piece of any format; values/ reads ids, numbers and times. Only the rest knows
// of ratings.
import { readCatalogue } from "./catalogues/items.js";
import { readUserTable } from "./catalogues/users.js";
import { isIgnoredName } from "./files/find.js";
import { inputOptions } from "./options.js";
import { settleReports } from "./ratings/check.js";
import { NoRatingsError, planInput, type InputPlan } from "./ratings/plan.js";
import { readRatings, type TaskReport } from "./ratings/read.js";
import { readIds, readPairs, readPersonalRatings } from "./small-files.js";

export { readCatalogue } from "./catalogues/items.js";
export { isIgnoredName } from "./files/find.js";
export { inputOptions } from "./options.js";
export { type InputPlan, NoRatingsError, planInput } from "./ratings/plan.js";
export { readRatings, type TaskReport } from "./ratings/read.js";
export { settleReports } from "./ratings/check.js";
export { readIds, readPairs, readPersonalRatings } from "./small-files.js";
export { readUserTable } from "./catalogues/users.js";
