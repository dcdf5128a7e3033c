import { ArnFormat, Names, Stack, Validations } from "aws-cdk-lib";
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import { DefinitionBody, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import type { Construct } from "constructs";
import { definition } from "../functions/workflow/definition.js";
import { accessOf, isStage, RECORD_FAILURE, STAGES } from "../functions/workflow/stages.js";
import { describeDeployment, MACHINE_PREFIX, type Deployed } from "../shared/runs/aws/deployment.js";
import { runKeys } from "../shared/store/keys.js";
import type { Handlers } from "./handlers.js";

const MAX_NAME_LENGTH = 80;

/** The state machine, and a Lambda for each stage in the table. */
export function addWorkflow(
  scope: Construct,
  handlers: Handlers,
  deployed: Deployed,
  concurrency: number,
): StateMachine {
  const stack = Stack.of(scope);
  const arns = Object.fromEntries(
    ([...Object.keys(STAGES).filter(isStage), RECORD_FAILURE] as const).map((name) => {
      const about = name === RECORD_FAILURE ? "Writes down why a run failed" : STAGES[name].about;
      const access = accessOf(name, runKeys("*"));
      return [name, handlers.add(name, { about, access, memory: deployed.memory }).functionArn];
    }),
  );
  const states = definition({ functionArn: (name) => arns[name], concurrency, partition: stack.partition });

  // Named here because its own role must name it, and because the command line looks for the prefix.
  const maxLength = MAX_NAME_LENGTH - MACHINE_PREFIX.length;
  const name = MACHINE_PREFIX + Names.uniqueResourceName(scope, { maxLength, separator: "-" });
  const machine = new StateMachine(scope, "Workflow", {
    stateMachineName: name,
    definitionBody: DefinitionBody.fromString(JSON.stringify({ ...states, Comment: describeDeployment(deployed) })),
  });
  const itself = stack.formatArn({
    service: "states",
    resource: "stateMachine",
    resourceName: name,
    arnFormat: ArnFormat.COLON_RESOURCE_NAME,
  });
  machine.addToRolePolicy(new PolicyStatement({ actions: ["lambda:InvokeFunction"], resources: Object.values(arns) }));
  machine.addToRolePolicy(new PolicyStatement({ actions: ["states:StartExecution"], resources: [itself] }));
  Validations.of(machine).acknowledge(
    {
      id: "AwsSolutions-SF1",
      reason: "Step Functions keeps each execution's whole history for 90 days, and the store keeps each run's status.",
    },
    { id: "AwsSolutions-SF2", reason: "Each run's summary times every stage, so traces would add only cost." },
  );
  return machine;
}
