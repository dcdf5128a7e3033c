import { App } from "aws-cdk-lib";
import { InputError } from "../shared/base/errors.js";
import { stackFromContext } from "./stack.js";

try {
  stackFromContext(new App());
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`halfstep: ${error.message}`);
  process.exit(2);
}
