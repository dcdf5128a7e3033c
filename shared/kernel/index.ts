// The hot loops, in WebAssembly SIMD. All calls are synchronous, and return arrays of their own.
import { gram } from "./gram.js";
import { enableRelaxedSimd } from "./instance.js";
import { scoreAll } from "./score.js";
import { solveRows, type Solver } from "./solve.js";
import { topN, type TopFilter, type TopLists } from "./top.js";

export { gram } from "./gram.js";
export { enableRelaxedSimd } from "./instance.js";
export { scoreAll } from "./score.js";
export { type Solver, solveRows } from "./solve.js";
export { type TopFilter, type TopLists, topN } from "./top.js";
