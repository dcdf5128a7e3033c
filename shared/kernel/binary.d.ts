// The module that scripts/build-kernel.js writes.

/** WebAssembly in base64, with 128-bit SIMD alone. */
export const plain: string;
/** The same with the fused multiply-add of relaxed SIMD. */
export const fused: string;
/** helper.ts, as a script that needs nothing but Node. */
export const threadSource: string;
