// The hot loops, in WebAssembly SIMD. All calls are synchronous, and use idle cores once `enableThreads` has been called.
export type { Solver } from "./batches.js";
export { gram } from "./gram.js";
export { enableRelaxedSimd } from "./instance.js";
export { scoreAll } from "./score.js";
export { addGradients, addRowsToSums, solveRows } from "./solve.js";
export { enableThreads } from "./threads.js";
export { type TopFilter, type TopLists, topN } from "./top.js";
