// Memory for one call from JavaScript: handed out in order, and taken back all at once.

const CACHE_LINE: u64 = 64;
const PAGE_BITS: u64 = 16;

let end: u64 = 0;

export function releaseAll(): void {
  end = __heap_base;
}

/** Takes back the room at this address, and all that was handed out after it. */
export function releaseFrom(address: usize): void {
  end = address;
}

/** Room that still holds whatever an earlier call left there, or 0 when the 4 GiB of WebAssembly are used up. */
export function allocate(bytes: usize): usize {
  const start = (end + CACHE_LINE - 1) & ~(CACHE_LINE - 1);
  // A spare line at the end lets a loop read a whole vector where only a part of it counts.
  const missingPages = i32((start + bytes + CACHE_LINE) >> PAGE_BITS) + 1 - memory.size();
  if (missingPages > 0 && memory.grow(missingPages) < 0) return 0;
  end = start + bytes;
  return usize(start);
}

/** Zeroed room for the kernel's own work. It is small, and is taken before the inputs fill the memory. */
export function scratch(bytes: usize): usize {
  const start = allocate(bytes);
  if (start == 0) unreachable();
  memory.fill(start, 0, bytes);
  return start;
}
