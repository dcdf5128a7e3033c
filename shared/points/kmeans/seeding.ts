// The end of the k-means|| start (Bahmani et al. 2012): a few candidates, each weighted by the points that it stands
// for, are clustered in memory.
import { range, sum } from "../../base/arrays.js";
import { mix, uniform } from "../../base/hash.js";
import { rowAt } from "../../input/points/points.js";
import { meansOf, sumCells } from "./cells.js";
import { Centres, distance } from "./nearest.js";

const MAX_TRIES = 10;
const ITERATIONS = 10;
/** The multiplications that all tries together may take, unless the first alone takes more. */
const BUDGET = 2e8;

/** The best of several tries, in the order of their coordinates. Fewer than k where the candidates are. */
export function chooseCentres(candidates: Centres, weights: Float64Array, k: number, seed: number): Float64Array {
  const { values, dimensions, count } = candidates;
  const tries = Math.max(1, Math.min(MAX_TRIES, Math.floor(BUDGET / (values.length * k * 2 * ITERATIONS))));
  const outcomes = range(tries).map((attempt) => {
    let drawn = 0;
    const random = () => uniform(mix(drawn++, mix(attempt, seed)));
    const points = { values, hints: new Uint16Array(count) };
    let centres = new Centres(spreadOut(candidates, weights, k, random), dimensions);
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      centres = new Centres(meansOf(centres, sumCells(centres, points, weights)), dimensions);
    }
    return { centres, cost: sumCells(centres, points, weights).cost };
  });
  const { centres } = outcomes.reduce((best, outcome) => (outcome.cost < best.cost ? outcome : best));
  const rows = range(centres.count).map((centre) => [...rowAt(centres.values, dimensions, centre)]);
  const order = (a: number[], b: number[]) => a.map((value, i) => value - b[i]).find(Boolean) ?? 0;
  return Float64Array.from(rows.sort(order).flat());
}

/** Greedy k-means++: each centre is the best of a few draws. */
function spreadOut({ values, dimensions }: Centres, weights: Float64Array, k: number, random: () => number) {
  const choose = (chances: Float64Array, before?: Float64Array) => {
    const row = pick(chances, random());
    const costs = weights.map((weight, other) => {
      const cost = weight * distance(values, row * dimensions, values, other * dimensions, dimensions);
      return before ? Math.min(before[other], cost) : cost;
    });
    return { row, costs, cost: sum(costs) };
  };
  let latest = choose(weights);
  const rows = [latest.row];
  while (rows.length < k && latest.cost > 0) {
    const { costs } = latest;
    const draws = range(2 + Math.floor(Math.log(k))).map(() => choose(costs, costs));
    latest = draws.reduce((best, draw) => (draw.cost < best.cost ? draw : best));
    rows.push(latest.row);
  }
  return Float64Array.from(rows.flatMap((row) => [...rowAt(values, dimensions, row)]));
}

/** The index at which the running total of the chances passes that share of their sum. */
function pick(chances: Float64Array, share: number): number {
  let left = share * sum(chances);
  const index = chances.findIndex((chance) => chance > 0 && (left -= chance) <= 0);
  return index >= 0 ? index : chances.findLastIndex(Boolean);
}
