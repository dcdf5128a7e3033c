// Lambdas that all run the bundle which the package ships, so deploying needs neither a bundler nor Docker.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Duration, RemovalPolicy, Validations } from "aws-cdk-lib";
import { PolicyDocument, PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, Code, Function as LambdaFunction, Runtime } from "aws-cdk-lib/aws-lambda";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { Construct } from "constructs";
import type { Environment } from "../functions/entry/environment.js";
import { LAMBDA_TIMEOUT_SECONDS } from "../functions/workflow/limits.js";
import type { Access } from "../functions/workflow/stage.js";
import { InputError } from "../shared/base/errors.js";
import { statementsFor } from "./permissions.js";
import type { Folders } from "./settings.js";

const BUNDLE = join(dirname(createRequire(import.meta.url).resolve("halfstep/package.json")), "dist", "lambda");

interface HandlerSettings {
  bucket: IBucket;
  folders: Folders;
  store: string;
  logDays: number;
}

interface HandlerProps {
  about: string;
  access: Access;
  memory: number;
  seconds?: number;
  environment?: Partial<Environment>;
}

export class Handlers extends Construct {
  /** One for all, so that one search finds all of a run. */
  readonly logs: LogGroup;
  private readonly code = Code.fromAsset(BUNDLE);

  constructor(
    scope: Construct,
    private readonly settings: HandlerSettings,
  ) {
    super(scope, "Handlers");
    const periods = Object.values(RetentionDays).filter((days) => typeof days === "number");
    if (!periods.includes(settings.logDays)) {
      throw new InputError(`logDays must be one of ${periods.join(", ")}, not "${settings.logDays}"`);
    }
    this.logs = new LogGroup(this, "Logs", { retention: settings.logDays, removalPolicy: RemovalPolicy.DESTROY });
    Validations.of(this).acknowledge({
      id: "AwsSolutions-L1",
      reason: "The bundle is built for Node 24, and moves to a later runtime with a release of halfstep.",
    });
  }

  /** A function with a role of its own, which may write to the log and touch the keys in `access`. */
  add(name: string, { about, access, memory, seconds = LAMBDA_TIMEOUT_SECONDS, environment }: HandlerProps) {
    const { bucket, folders, store } = this.settings;
    const logging = { actions: ["logs:CreateLogStream", "logs:PutLogEvents"], resources: [this.logs.logGroupArn] };
    const statements = [new PolicyStatement(logging), ...statementsFor(bucket, folders, access)];
    const role = new Role(this, `${name}Role`, {
      assumedBy: new ServicePrincipal("lambda.amazonaws.com"),
      inlinePolicies: { access: new PolicyDocument({ statements }) },
    });
    Validations.of(role).acknowledge({
      id: "AwsSolutions-IAM5",
      reason:
        "Wildcards stand only for a run's id and for names below a prefix that this handler needs. No action has one.",
    });
    return new LambdaFunction(this, name, {
      description: about,
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      code: this.code,
      handler: "index.handler",
      memorySize: memory,
      timeout: Duration.seconds(seconds),
      role,
      logGroup: this.logs,
      environment: { HALFSTEP_HANDLER: name, HALFSTEP_STORE: store, ...environment } satisfies Environment,
    });
  }
}
