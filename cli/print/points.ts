// The summaries of `cluster` and `regress`.
import { count, counted, fixed, listed, percent } from "../../shared/base/format.js";
import { featureName } from "../../shared/input/points/points.js";
import type { PointsRead } from "../../shared/points/dataset.js";
import type { ClusterSummary } from "../../shared/points/kmeans/summary.js";
import type { RegressSummary } from "../../shared/points/regression/summary.js";
import { describeEnding } from "./ending.js";
import { printable, table } from "./text.js";

const SHOWN = { coordinates: 8, weights: 40 };

/** Six digits, or the whole number where that has more. */
const short = (value: number) => String(Math.abs(value) >= 1e6 ? Math.round(value) : Number(value.toPrecision(6)));

function describePoints({ data, features }: PointsRead): string {
  const left = data.rejected > 0 ? `; ${counted(data.rejected, "bad row")} left out` : "";
  return `${counted(data.points, "point")} of ${counted(features.dimensions, "feature")}${left}`;
}

function describeIterations(iterations: number, converged?: boolean): string {
  return `${converged ? "converged in" : "stopped after"} ${counted(iterations, "iteration")}`;
}

export function describeClusters(summary: ClusterSummary): string[] {
  const { centers, sizes, cost, typical, data, features, iterations, converged, location } = summary;
  const titled = (typical ?? []).flatMap((items, cluster) => [
    `\nCluster ${cluster}: ${count(sizes[cluster])} (${percent(sizes[cluster] / data.points)})`,
    ...items.map(({ item, title }) => `  ${printable(title ?? item)}`),
  ]);
  const names = features.columns ? ` (${listed(features.columns, SHOWN.coordinates)})` : "";
  const rows = centers.map((centre, cluster) => [
    String(cluster),
    count(sizes[cluster]),
    listed(centre.map(short), SHOWN.coordinates),
  ]);
  return [
    describePoints(summary),
    `${counted(centers.length, "cluster")}, ${describeIterations(iterations, converged)}`,
    `Cost (the sum of squared distances to the centres): ${short(cost)}`,
    ...(typical ? titled : ["", ...table([["cluster", "points", `centre${names}`], ...rows], "rr")]),
    "",
    ...describeEnding(summary),
    `Each point's cluster: \`halfstep assign\`, or ${location}tables/clusters/`,
  ];
}

export function describeRegression(summary: RegressSummary): string[] {
  const { weights, intercept, mse, rmse, r2, features, iterations, converged, options } = summary;
  const rows = weights.slice(0, SHOWN.weights).map((weight, index) => [featureName(features, index), short(weight)]);
  const hidden = weights.length - rows.length;
  return [
    describePoints(summary),
    ...(iterations === undefined ? [] : [`Gradient descent ${describeIterations(iterations, converged)}`]),
    "",
    ...table([["", "weight"], ...(options.intercept ? [["intercept", short(intercept)]] : []), ...rows], "lr"),
    ...(hidden > 0 ? [`  and ${count(hidden)} more, which --json gives`] : []),
    `\nMSE ${short(mse)}, RMSE ${short(rmse)}, R² ${fixed(r2)}`,
    "",
    ...describeEnding(summary),
  ];
}
