// CloudFormation replaces a resource whose logical id changes. These ids were synthesised by version 0.1.0.
import { Template } from "aws-cdk-lib/assertions";
import { describe, expect, it } from "vitest";
import { stackFromContext } from "../../infra/stack.js";
import { inStack, newApp } from "./support.js";

const PROPS = { url: true, alarmEmail: "team@example.com" };

describe.each([
  {
    form: "the app",
    synthesise: () => stackFromContext(newApp(PROPS)),
    machineName: "halfstep-Halfstep",
    resources: {
      Bucket83908E77: "AWS::S3::Bucket",
      BucketPolicyE9A3008A: "AWS::S3::BucketPolicy",
      HandlersLogs289E339E: "AWS::Logs::LogGroup",
      HandlersServe26AFD3E9: "AWS::Lambda::Function",
      HandlersServeFunctionUrlDC07BA31: "AWS::Lambda::Url",
      Workflow193EF7C1: "AWS::StepFunctions::StateMachine",
      Alarms04B5A0BF: "AWS::SNS::Topic",
      RunFailed4A4CD8EF: "AWS::CloudWatch::Alarm",
      TriggerFailed38DD3DAC: "AWS::CloudWatch::Alarm",
    },
    outputs: ["Store", "Upload", "Follow", "Query", "Logs", "Url"],
  },
  {
    form: "the construct",
    synthesise: () => inStack(PROPS).stack,
    machineName: "halfstep-Shop-Recommender-5A9F5E53",
    resources: {
      RecommenderBucket55848334: "AWS::S3::Bucket",
      RecommenderBucketPolicy63D6B7DA: "AWS::S3::BucketPolicy",
      RecommenderHandlersLogsB3C2F1BA: "AWS::Logs::LogGroup",
      RecommenderHandlersServeABACC00E: "AWS::Lambda::Function",
      RecommenderHandlersServeFunctionUrl8BB32709: "AWS::Lambda::Url",
      RecommenderWorkflow98D518C2: "AWS::StepFunctions::StateMachine",
      RecommenderAlarms9C8B293A: "AWS::SNS::Topic",
      RecommenderAlarmsteamexamplecom21755B0A: "AWS::SNS::Subscription",
      RecommenderRunFailed1599AED8: "AWS::CloudWatch::Alarm",
      RecommenderTriggerFailed6B92F7CD: "AWS::CloudWatch::Alarm",
    },
    outputs: ["RecommenderStoreA4C3E1F3", "RecommenderLogsC16DFA2D", "RecommenderUrlFAA0C170"],
  },
])("$form, deployed over the released one", ({ synthesise, machineName, resources, outputs }) => {
  it("replaces nothing that holds data or has an address", () => {
    const { Resources, Outputs } = Template.fromStack(synthesise()).toJSON();
    const types = Object.keys(resources).map((id) => [id, Resources[id]?.Type]);
    expect(Object.fromEntries(types)).toEqual(resources);
    expect(Object.keys(Outputs)).toEqual(expect.arrayContaining(outputs));

    // A change of name replaces a resource too.
    const names = Object.keys(resources).flatMap((id) =>
      Object.entries(Resources[id].Properties ?? {}).filter(([property]) =>
        /^(Bucket|LogGroup|Function|StateMachine|Topic|Alarm)Name$/.test(property),
      ),
    );
    expect(names).toEqual([["StateMachineName", machineName]]);
  });
});
