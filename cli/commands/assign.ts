import type { Command } from "commander";
import { openClusters } from "../../shared/points/kmeans/model.js";
import { appliesModel } from "../apply.js";

export default function assign(command: Command): void {
  command
    .description("give each point's cluster, by the centres that `cluster` saved")
    .argument("[input]", "new points: a file, a folder or an s3:// address (default: those that were clustered)");
  appliesModel(command, {
    open: openClusters,
    one: (clusters, point) => clusters.assign(point),
    describe: ({ cluster, distance }) => [`Cluster ${cluster}, at ${Number(distance.toPrecision(6))} from its centre`],
    many: (clusters, input, options) =>
      input === undefined ? clusters.members() : clusters.assignFile(input, options),
  });
}
