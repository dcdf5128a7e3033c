import type { RunRequest } from "../runs/state.js";
import type { Dataset } from "./dataset.js";
import type { CheckedClusterOptions } from "./kmeans/options.js";
import type { Method } from "./method.js";
import type { CheckedRegressOptions } from "./regression/options.js";

/** How the run's job fits its model. Only that job's code is loaded. */
export async function methodOf({ job, options }: RunRequest<unknown>, data: Pick<Dataset, "points" | "features">) {
  const method =
    job === "cluster"
      ? (await import("./kmeans/kmeans.js")).kMeans(options as CheckedClusterOptions, data)
      : (await import("./regression/linear.js")).linearRegression(options as CheckedRegressOptions, data);
  return method as Method;
}
