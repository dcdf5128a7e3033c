// The best candidates of each query. They come longest first, and since q·c ≤ |q||c|, a query is done as soon as the
// next candidate is too short to beat the worst entry of its list.
import { scratch } from "./arena";
import { VACANT, entryOf, indexOf, replaceWorst, scoreOf, sortHeap, worstOf } from "./heap";
import { PANEL, PANEL_STEP, scorePanel } from "./score";
import { floatAt, setFloat, setWord, wordAt } from "./vectors";

/** More than the relative rounding error of a score and two lengths, at any width. */
const MARGIN: f32 = 1.001;

let width: usize = 0;
let capacity: usize = 0;
let candidateCount: usize = 0;
let candidates: usize = 0;
let candidateIndexes: usize = 0;
let candidateLengths: usize = 0;
/** For each candidate index, one bit for each query of the panel that must leave it out. */
let excluded: usize = 0;
let heaps: usize = 0;
let scores: usize = 0;
/** Which query stands at each place of the panel. Those that are not yet done are kept at the front. */
let queryAt: usize = 0;
/** For each query, the least score that may enter its list. */
let thresholds: usize = 0;

export function prepareTop(columns: usize, listLength: usize): void {
  width = columns;
  capacity = listLength;
  scores = scratch(PANEL * PANEL_STEP);
  queryAt = scratch(PANEL * 4);
  thresholds = scratch(PANEL * 4);
}

export function setCandidates(
  count: usize,
  panels: usize,
  indexes: usize,
  lengths: usize,
  marks: usize,
  room: usize,
): void {
  candidateCount = count;
  candidates = panels;
  candidateIndexes = indexes;
  candidateLengths = lengths;
  excluded = marks;
  heaps = room;
}

function heapOf(query: usize): usize {
  return heaps + query * capacity * 8;
}

/** Finds the lists of one panel of queries, and leaves the panel in disorder. */
export function searchPanel(queries: usize, queryCount: usize, queryLengths: usize): void {
  for (let query: usize = 0; query < queryCount; query++) {
    setWord(queryAt, query, query);
    setFloat(thresholds, query, -Infinity);
    for (let k: usize = 0; k < capacity; k++) store<i64>(heapOf(query) + k * 8, VACANT);
  }
  let active = queryCount;
  for (let first: usize = 0; first < candidateCount && active > 0; first += PANEL) {
    scorePanel(scores, PANEL_STEP, queries, active, candidates + first * width * 4, width);
    const longestLeft = floatAt(candidateLengths, min(first + PANEL, candidateCount - 1)) * MARGIN;
    for (let place = active; place-- > 0;) {
      const query = wordAt(queryAt, place);
      const row = scores + place * PANEL_STEP;
      const hits = reaching(row, floatAt(thresholds, query));
      if (hits) offer(query, row, hits, first);
      if (floatAt(queryLengths, query) * longestLeft < floatAt(thresholds, query)) {
        moveQuery(queries, --active, place);
      }
    }
  }
}

/** One bit for each score of the row that reaches the threshold. */
function reaching(row: usize, threshold: f32): u32 {
  const least = f32x4.splat(threshold);
  return inline.always(reachingOfSixteen(row, least)) | (inline.always(reachingOfSixteen(row + 64, least)) << 16);
}

function reachingOfSixteen(row: usize, least: v128): u32 {
  const low = i16x8.narrow_i32x4_s(f32x4.ge(v128.load(row), least), f32x4.ge(v128.load(row, 16), least));
  const high = i16x8.narrow_i32x4_s(f32x4.ge(v128.load(row, 32), least), f32x4.ge(v128.load(row, 48), least));
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
}

function offer(query: usize, row: usize, hits: u32, first: usize): void {
  const heap = heapOf(query);
  for (; hits != 0; hits &= hits - 1) {
    const place = usize(ctz(hits));
    if (first + place >= candidateCount) break;
    const index = wordAt(candidateIndexes, first + place);
    if ((wordAt(excluded, index) >> query) & 1) continue;
    const entry = entryOf(floatAt(row, place), u32(index));
    if (entry > worstOf(heap)) replaceWorst(heap, capacity, entry);
  }
  if (worstOf(heap) != VACANT) setFloat(thresholds, query, scoreOf(worstOf(heap)));
}

function moveQuery(queries: usize, from: usize, to: usize): void {
  setWord(queryAt, to, wordAt(queryAt, from));
  for (let k: usize = 0; k < width; k++) setFloat(queries, k * PANEL + to, floatAt(queries, k * PANEL + from));
}

/** Writes the list that `searchPanel` found for a query, best first, and returns its length. */
export function writeList(query: usize, outIndexes: usize, outScores: usize): usize {
  const heap = heapOf(query);
  sortHeap(heap, capacity);
  for (let k: usize = 0; k < capacity; k++) {
    const entry = load<i64>(heap + k * 8);
    if (entry == VACANT) return k;
    setWord(outIndexes, k, indexOf(entry));
    setFloat(outScores, k, scoreOf(entry));
  }
  return capacity;
}
