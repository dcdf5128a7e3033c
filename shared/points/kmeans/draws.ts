// Draws distinct points, each with a chance in proportion to its squared distance from the centres so far. Every point
// gets the time at which an exponential clock of that rate rings, and the earliest win (Efraimidis and Spirakis 2006).
// The clock comes from a hash of the point's place, so blocks draw apart and their draws merge.
import { mix, uniform } from "../../base/hash.js";
import { rowAt, type Points } from "../../input/points/points.js";
import type { Centres } from "./nearest.js";

interface Draw {
  time: number;
  distance: number;
  point: number[];
}

/** The earliest first. */
export interface Draws {
  drawn: Draw[];
}

/** A point that is a centre already is never drawn, so there may be fewer than were wanted. */
export function drawPoints(centres: Centres, points: Points, wanted: number, seed: number): Draws {
  const { first, rows, dimensions, values, hints } = points;
  const distances = centres.assign(values, hints);
  let drawn: Draw[] = [];
  let latest = Infinity;
  for (let row = 0; row < rows; row++) {
    const distance = distances[row];
    if (distance === 0) continue;
    const time = Math.min(Number.MAX_VALUE, -Math.log(uniform(mix(first + row, seed))) / distance);
    if (time >= latest) continue;
    if (drawn.push({ time, distance, point: Array.from(rowAt(values, dimensions, row)) }) < 2 * wanted) continue;
    drawn = earliest(drawn, wanted);
    if (drawn.length === wanted) latest = drawn[wanted - 1].time;
  }
  return { drawn: earliest(drawn, wanted) };
}

export function mergeDraws(a: Draws, b: Draws, wanted: number): Draws {
  return { drawn: earliest([...a.drawn, ...b.drawn], wanted) };
}

/** Copies of one point count once. Only points at the same distance can be copies. */
function earliest(draws: Draw[], wanted: number): Draw[] {
  const kept: Draw[] = [];
  const seen = new Map<number, number[][]>();
  for (const draw of draws.sort((a, b) => a.time - b.time)) {
    const alike = seen.get(draw.distance) ?? [];
    if (alike.some((point) => point.every((value, i) => value === draw.point[i]))) continue;
    alike.push(draw.point);
    seen.set(draw.distance, alike);
    if (kept.push(draw) === wanted) break;
  }
  return kept;
}
