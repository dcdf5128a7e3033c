// The stages of `cluster` and `regress`, in the order in which they first run.
import type { PointOptions } from "../../shared/points/options.js";
import { pointerKey, runKeys } from "../../shared/store/keys.js";
import { step, type StageTable } from "./stage.js";

/** A recommender's factors are another run's. */
const ANY_MODEL = runKeys("*");

export const POINT_STAGES = {
  PlanPoints: step({
    about: "Pins the points' files and detects their form, or pins the live recommender",
    load: () => import("../stages/points/plan-points.js"),
    leadsTo: ["ReadPoints"],
    access: (keys) => ({ input: true, reads: [pointerKey("train"), ANY_MODEL.manifest], writes: [keys.plans] }),
  }),
  ReadPoints: {
    about: "Turns a byte range of the input, or a block of factors, into chunks of points",
    load: () => import("../stages/points/read-points.js"),
    followedBy: "PlanPointBlocks",
    access: (keys) => ({ input: true, reads: [keys.plans, ANY_MODEL.model], writes: [keys.points] }),
  },
  PlanPointBlocks: step({
    about: "Checks the bad rows, and cuts the points into blocks",
    load: () => import("../stages/points/plan-point-blocks.js"),
    leadsTo: ["UpdateFit", "ReadPoints"],
    access: (keys) => ({ reads: [keys.plans, keys.points], writes: [keys.plans, keys.passes, keys.rejects] }),
  }),
  UpdateFit: step({
    about: "Updates the model from the blocks' sums, and takes the passes itself where there is only one block",
    load: () => import("../stages/points/update-fit.js"),
    leadsTo: ["SumPoints", "UpdateFit", "AssignClusters", "Publish"],
    access: (keys) => ({
      reads: [keys.dataset, keys.points, keys.passes, keys.sums, ANY_MODEL.model],
      writes: [keys.passes, keys.outcome],
    }),
  }),
  SumPoints: {
    about: "Takes one pass over one block of points",
    load: () => import("../stages/points/sum-points.js"),
    followedBy: "UpdateFit",
    access: (keys) => ({ reads: [keys.dataset, keys.points, keys.passes], writes: [keys.sums] }),
  },
  AssignClusters: {
    about: "Writes the cluster of each point of one block",
    load: () => import("../stages/points/assign-clusters.js"),
    followedBy: "Publish",
    access: (keys) => ({ reads: [keys.dataset, keys.points, keys.passes], writes: [keys.tables] }),
  },
} satisfies StageTable<PointOptions>;
