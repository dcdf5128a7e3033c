import { Duration, Stack } from "aws-cdk-lib";
import { TreatMissingData, type Alarm, type Metric } from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { Topic, type ITopic } from "aws-cdk-lib/aws-sns";
import { EmailSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import type { Construct } from "constructs";

interface AlarmProps {
  machine: IStateMachine;
  trigger: IFunction;
  store: string;
  topics: ITopic[];
}

export function addAlarms(scope: Construct, { machine, trigger, store, topics }: AlarmProps): Alarm[] {
  const addAlarm = (id: string, metric: Metric, alarmDescription: string) => {
    const alarm = metric.with({ statistic: "Sum", period: Duration.minutes(5) }).createAlarm(scope, id, {
      alarmDescription,
      threshold: 1,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
    });
    for (const topic of topics) alarm.addAlarmAction(new SnsAction(topic));
    return alarm;
  };
  return [
    addAlarm(
      "RunFailed",
      machine.metricFailed(),
      `A run failed, or was refused as clearly worse. The live model is unchanged. For the cause: halfstep status --store ${store}`,
    ),
    addAlarm(
      "TriggerFailed",
      // Unlike Errors, this passes over a fault that a retry mends, and counts an event that expired while throttled.
      trigger.metric("AsyncEventsDropped"),
      "An upload or the schedule could not start a run, even after retries. The trigger's log has the cause.",
    ),
  ];
}

/** Left unencrypted: CloudWatch cannot publish under the key that AWS manages, and another bills while idle. */
export function addEmailTopic(scope: Construct, address: string): ITopic {
  const topic = new Topic(scope, "Alarms", { enforceSSL: true });
  topic.addSubscription(new EmailSubscription(address));
  // The policy that demands TLS replaces the default one, which is what let CloudWatch in.
  topic.addToResourcePolicy(
    new PolicyStatement({
      principals: [new ServicePrincipal("cloudwatch.amazonaws.com")],
      actions: ["sns:Publish"],
      resources: [topic.topicArn],
      conditions: { StringEquals: { "aws:SourceAccount": Stack.of(scope).account } },
    }),
  );
  return topic;
}
