import type { Command } from "commander";
import { InputError } from "../../shared/base/errors.js";
import { openRegression } from "../../shared/points/regression/model.js";
import { appliesModel } from "../apply.js";

export default function estimate(command: Command): void {
  command
    .description("predict each point's label, by the line that `regress` saved")
    .argument("[input]", "a file, a folder or an s3:// address");
  appliesModel(command, {
    open: openRegression,
    one: (regression, point) => ({ prediction: regression.predict(point) }),
    describe: ({ prediction }) => [String(prediction)],
    many(regression, input, options) {
      if (input === undefined) throw new InputError("estimate needs a file of points, or --point");
      return regression.predictFile(input, options);
    },
  });
}
