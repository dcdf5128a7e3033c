// k-means as passes over the points: draw candidates, weigh them, then move the centres until they converge.
import { concat, range } from "../../base/arrays.js";
import { InputError } from "../../base/errors.js";
import { count, counted } from "../../base/format.js";
import { mix, uniform } from "../../base/hash.js";
import { rowAt } from "../../input/points/points.js";
import type { Dataset } from "../dataset.js";
import type { FitState, Method, Pass } from "../method.js";
import { meansOf, mergeCells, sumCells, type Cells } from "./cells.js";
import { drawPoints, mergeDraws, type Draws } from "./draws.js";
import { Centres, distance } from "./nearest.js";
import type { CheckedClusterOptions } from "./options.js";
import { chooseCentres } from "./seeding.js";
import type { ClusterFit } from "./summary.js";

/** The most numbers in all centres together. */
const MAX_CENTRE_VALUES = 250_000;

export interface KMeansState extends FitState<ClusterFit> {
  phase: "draw" | "weigh" | "move" | "refill";
  /** Until they have been weighed, the candidates. */
  centres: Float64Array;
  /** How many passes have drawn points. */
  rounds: number;
  iterations: number;
  converged: boolean;
}

export function kMeans(
  options: CheckedClusterOptions,
  data: Pick<Dataset, "points" | "features">,
): Method<KMeansState> {
  const { k, seed, initSteps, tolerance } = options;
  const { dimensions } = data.features;

  const drawing = (state: KMeansState, centres: Centres, doing: string, wanted: number): Pass<KMeansState, Draws> => ({
    doing,
    over: (points) => drawPoints(centres, points, wanted, mix(state.rounds + 1, seed)),
    merge: (a, b) => mergeDraws(a, b, wanted),
    next({ drawn }) {
      const all = concat([state.centres, Float64Array.from(drawn.flatMap(({ point }) => point))]);
      // A round that draws fewer than it wanted has found every distinct point.
      const isEnough = drawn.length < wanted || state.rounds + 1 >= initSteps;
      const phase = state.phase === "refill" ? "move" : isEnough ? "weigh" : "draw";
      return { ...state, phase, centres: all, rounds: state.rounds + 1 };
    },
  });

  const summing = (centres: Centres, doing: string, next: (cells: Cells) => KMeansState): Pass<KMeansState, Cells> => ({
    doing,
    over: (points) => sumCells(centres, points),
    merge: mergeCells,
    next,
  });

  const isFinished = ({ converged, iterations }: KMeansState) => converged || iterations === options.iterations;

  function move(state: KMeansState, centres: Centres, cells: Cells): KMeansState {
    const rowsOf = (values: Float64Array) => range(centres.count).map((row) => rowAt(values, dimensions, row));
    if (cells.sizes.includes(0)) {
      // An empty cluster's centre gives way to a drawn point. That lowers the cost, so it cannot go on for ever.
      const kept = rowsOf(state.centres).filter((_, row) => cells.sizes[row] > 0);
      return { ...state, phase: "refill", centres: concat(kept), converged: false };
    }
    if (isFinished(state)) {
      const { iterations, converged } = state;
      const centers = rowsOf(state.centres).map((row) => [...row]);
      const results = { centers, cost: cells.cost, sizes: [...cells.sizes], iterations, converged };
      const few = `The input has only ${counted(centres.count, "distinct point")}, so there are fewer than ${k} clusters.`;
      return { ...state, results, warnings: centres.count < k ? [few] : [] };
    }
    const means = meansOf(centres, cells);
    const shifts = rowsOf(means).map((mean, row) => distance(mean, 0, state.centres, row * dimensions, dimensions));
    const converged = Math.max(...shifts) <= tolerance ** 2;
    return { ...state, centres: means, iterations: state.iterations + 1, converged };
  }

  return {
    work() {
      const values = Math.min(k, data.points) * dimensions;
      if (values <= MAX_CENTRE_VALUES) return 2 * initSteps * values;
      const most = Math.floor(MAX_CENTRE_VALUES / dimensions);
      throw new InputError(`with ${count(dimensions)} features --k can be at most ${most}: lower it, or use fewer`);
    },

    async start(pointAt) {
      const { values } = await pointAt(Math.floor(uniform(mix(0, seed)) * data.points));
      return { phase: "draw", centres: values, rounds: 0, iterations: 0, converged: false };
    },

    pass(state) {
      const centres = new Centres(state.centres, dimensions);
      switch (state.phase) {
        case "draw":
          return drawing(state, centres, `Drawing candidates, round ${state.rounds + 1}`, 2 * k);
        case "refill":
          return drawing(state, centres, "Refilling empty clusters", k - centres.count);
        case "weigh":
          return summing(centres, "Weighing candidates", (cells) => {
            const means = new Centres(meansOf(centres, cells), dimensions);
            return { ...state, phase: "move", centres: chooseCentres(means, cells.sizes, k, seed) };
          });
        case "move": {
          const doing = isFinished(state) ? "Measuring the clusters" : `Clustering, iteration ${state.iterations + 1}`;
          return summing(centres, doing, (cells) => move(state, centres, cells));
        }
      }
    },
  };
}
