import type { Command } from "commander";
import { trainOptions } from "../../shared/recommender/options.js";
import { trainRequest } from "../../shared/recommender/request.js";
import { describeTraining } from "../print/training.js";
import { startsRun } from "../start.js";

export default function train(command: Command): void {
  command.description("train on a file of ratings, and publish everyone's recommendations");
  startsRun(command, { schema: trainOptions, ask: trainRequest, describe: describeTraining });
}
