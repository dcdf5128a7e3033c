// Small steps on vectors. A `usize` is an address or a length in bytes, or counts things that lie at an address.

/** a·b + c */
export function multiplyAdd<T>(a: v128, b: v128, c: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? v128.relaxed_madd<T>(a, b, c) : v128.add<T>(v128.mul<T>(a, b), c);
}

export function roundUpToFour(count: usize): usize {
  return (count + 3) & ~3;
}

export function floatAt(array: usize, index: usize): f32 {
  return load<f32>(array + index * 4);
}

export function setFloat(array: usize, index: usize, value: f32): void {
  store<f32>(array + index * 4, value);
}

export function wordAt(array: usize, index: usize): usize {
  return load<usize>(array + index * 4);
}

export function setWord(array: usize, index: usize, value: usize): void {
  store<usize>(array + index * 4, value);
}

/** The sum of the lanes of each of four vectors. */
export function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(f32x4.shuffle(a, b, 0, 4, 1, 5), f32x4.shuffle(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(f32x4.shuffle(c, d, 0, 4, 1, 5), f32x4.shuffle(c, d, 2, 6, 3, 7));
  return f32x4.add(f32x4.shuffle(ab, cd, 0, 1, 4, 5), f32x4.shuffle(ab, cd, 2, 3, 6, 7));
}

/** Zeroes the lanes below `limit` in size. Their products would be denormal, which is a hundred times slower. */
export function flush(values: v128, limit: f32): v128 {
  return v128.andnot(values, f32x4.lt(f32x4.abs(values), f32x4.splat(limit)));
}

export function dot(a: usize, b: usize, bytes: usize): f32 {
  let sum = f32x4.splat(0);
  for (let k: usize = 0; k < bytes; k += 16) sum = multiplyAdd<f32>(v128.load(a + k), v128.load(b + k), sum);
  sum = f32x4.add(sum, f32x4.shuffle(sum, sum, 2, 3, 0, 1));
  return f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1);
}

/** out = a + factor·b */
export function addScaled(out: usize, a: usize, factor: f32, b: usize, bytes: usize): void {
  const factors = f32x4.splat(factor);
  for (let k: usize = 0; k < bytes; k += 16) {
    v128.store(out + k, multiplyAdd<f32>(factors, v128.load(b + k), v128.load(a + k)));
  }
}

/** out = factor·a. With a factor of 1, this copies a short vector faster than `memory.copy`, which leaves WebAssembly. */
export function scale(out: usize, factor: f32, a: usize, bytes: usize): void {
  const factors = f32x4.splat(factor);
  for (let k: usize = 0; k < bytes; k += 16) v128.store(out + k, f32x4.mul(factors, v128.load(a + k)));
}

export function clear(out: usize, bytes: usize): void {
  for (let k: usize = 0; k < bytes; k += 16) v128.store(out + k, f32x4.splat(0));
}

/** outᵢ = aᵢ·bᵢ */
export function multiplyEach(out: usize, a: usize, b: usize, bytes: usize): void {
  for (let k: usize = 0; k < bytes; k += 16) v128.store(out + k, f32x4.mul(v128.load(a + k), v128.load(b + k)));
}
