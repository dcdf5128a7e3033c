// What the benchmark needs of halfstep beyond its command line. Import the bundle of this file, not the file itself.
export { train } from "../../cli/library.js";
export { invoke } from "../../functions/workflow/invoke.js";
export { sliceRows } from "../../shared/kernel/factors.js";
export { enableRelaxedSimd, topN } from "../../shared/kernel/index.js";
export { InputError } from "../../shared/base/errors.js";
export { checkFits, chooseBlocks, chooseSlices } from "../../shared/recommender/prepare/sizing.js";
export { addUsage, costOf, noUsage, PRICES } from "../../shared/runs/bill.js";
export { DEFAULT_MEMORY_MB, MAX_BLOCKS } from "../../shared/runs/options.js";
export { requirementsOf } from "../../shared/recommender/tuning/requirements.js";
export { REQUESTS_AT_ONCE } from "../../shared/store/objects.js";
export { openStore } from "../../shared/store/open.js";

/** On demand, so that the processes whose memory is measured do not load the interpreter. */
export const loadWorkflow = () => import("./workflow.js");
