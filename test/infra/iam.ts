// Asks an IAM simulator about a synthesised stack's roles.
import { runSimulation } from "@cloud-copilot/iam-simulate";
import { resourcesOf } from "./support.js";

const ACCOUNT = "123456789012";
const arn = (service, resource) => `arn:aws:${service}:us-east-1:${ACCOUNT}:${resource}`;

/** What CloudFormation would put for a reference. Every bucket is named `bucket`. */
function resolved(id, attribute, type) {
  const byType = {
    "AWS::S3::Bucket": attribute ? "arn:aws:s3:::bucket" : "bucket",
    "AWS::Lambda::Function": arn("lambda", `function:${id}`),
    "AWS::Logs::LogGroup": arn("logs", `log-group:${id}:*`),
    "AWS::StepFunctions::StateMachine": arn("states", "stateMachine:machine"),
    "AWS::KMS::Key": arn("kms", `key/${id}`),
  };
  return { "AWS::Region": "us-east-1", "AWS::AccountId": ACCOUNT }[id] ?? byType[type] ?? id;
}

export function iamOf(stack) {
  const { resources, handler } = resourcesOf(stack, resolved);
  const [machine] = resources("StepFunctions::StateMachine");
  const roles = Object.fromEntries([
    ["Workflow", machine.RoleArn],
    ...resources("Lambda::Function")
      .filter(({ Environment }) => Environment)
      .map(({ Environment, Role }) => [Environment.Variables.HALFSTEP_HANDLER, Role]),
  ]);

  function policiesOf(caller) {
    const inline = resources("IAM::Role").find(({ id }) => id === roles[caller]).Policies ?? [];
    const attached = resources("IAM::Policy").filter(({ Roles }) => Roles.includes(roles[caller]));
    return [...inline, ...attached].map(({ PolicyName, PolicyDocument }) => ({
      name: PolicyName,
      policy: JSON.parse(JSON.stringify(PolicyDocument).replaceAll(machine.StateMachineName, "machine")),
    }));
  }
  const policies = Object.fromEntries(Object.keys(roles).map((caller) => [caller, policiesOf(caller)]));
  const bucketPolicy = resources("S3::BucketPolicy")[0]?.PolicyDocument;

  function resourceOf(action, target) {
    if (action === "s3:ListBucket") return "arn:aws:s3:::bucket";
    if (action === "lambda:InvokeFunction") return arn("lambda", `function:${handler(target).id}`);
    if (action === "states:StartExecution") return arn("states", "stateMachine:machine");
    if (action === "states:DescribeExecution") return arn("states", `execution:machine:${target}`);
    return `arn:aws:s3:::bucket/${target}`;
  }

  /** The resources, as the caller's policies spell them, that allow a call. There are none if it is denied. */
  async function grantsFor(caller, action, target, context = {}) {
    const response = await runSimulation(
      {
        identityPolicies: policies[caller],
        serviceControlPolicies: [],
        resourceControlPolicies: [],
        resourcePolicy: action.startsWith("s3:") ? bucketPolicy : undefined,
        request: {
          principal: `arn:aws:iam::${ACCOUNT}:role/${caller}`,
          action,
          resource: { accountId: ACCOUNT, resource: resourceOf(action, target) },
          contextVariables: {
            "aws:SecureTransport": "true",
            ...(action === "s3:ListBucket" && { "s3:prefix": target }),
            ...context,
          },
        },
      },
      {},
    );
    if (response.resultType !== "single") throw new Error(`${caller} ${action}: ${JSON.stringify(response.errors)}`);
    if (response.overallResult !== "Allowed") return [];
    return response.result.analysis.identityAnalysis.allowStatements
      .flatMap(({ explain }) => explain.resources)
      .flatMap(({ resource, matches }) => (matches ? [resource] : []));
  }

  return {
    callers: Object.keys(roles),
    grantsFor,
    allows: async (...call) => (await grantsFor(...call)).length > 0,
    /** `[caller, action, resource]` for all that the roles allow. */
    grants: Object.entries(policies).flatMap(([caller, documents]) =>
      documents
        .flatMap(({ policy }) => policy.Statement)
        .flatMap(({ Action, Resource }) =>
          [Action].flat().flatMap((action) => [Resource].flat().map((resource) => [caller, action, resource])),
        ),
    ),
  };
}
