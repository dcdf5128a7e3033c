// The module that scripts/build-kernel.js writes: WebAssembly, in base64.

/** With 128-bit SIMD alone. */
export const plain: string;
/** With the fused multiply-add of relaxed SIMD. */
export const fused: string;
