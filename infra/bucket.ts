// The stack's own bucket, or what someone else's needs in order to serve as one.
import { Annotations, CfnResource, Duration, RemovalPolicy, Validations } from "aws-cdk-lib";
import { Policy, PolicyStatement } from "aws-cdk-lib/aws-iam";
import { BlockPublicAccess, Bucket, BucketEncryption, type CfnBucket, type IBucket } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { UPLOADS_PREFIX } from "../shared/store/keys.js";
import { writtenFolders, type Folders } from "./settings.js";

/** The least that S3 allows. */
const OLD_VERSION_DAYS = 1;

export function addBucket(scope: Construct, folders: Folders): Bucket {
  // Kept when the stack is destroyed, but not when its first deployment is rolled back.
  const removalPolicy = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;
  const bucket = new Bucket(scope, "Bucket", {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    encryption: BucketEncryption.S3_MANAGED,
    enforceSSL: true,
    minimumTLSVersion: 1.2,
    removalPolicy,
    lifecycleRules: [{ abortIncompleteMultipartUploadAfter: Duration.days(2) }],
  });
  bucket.policy?.applyRemovalPolicy(removalPolicy);
  // It has no versions, but someone may turn them on.
  expireOldVersions(bucket, folders, Duration.days(30));
  // Set on the resource itself, since CDK's own switch deploys a custom resource and a Lambda to do it.
  (bucket.node.defaultChild as CfnBucket).notificationConfiguration = {
    eventBridgeConfiguration: { eventBridgeEnabled: true },
  };
  Validations.of(bucket).acknowledge({
    id: "AwsSolutions-S1",
    reason:
      "Access logs need a second bucket, and a run makes thousands of requests. Pass your own bucket to have them.",
  });
  return bucket;
}

/** Prepares someone else's bucket as far as CloudFormation can, and warns of the rest. */
export function useBucket(scope: Construct, bucket: IBucket, folders: Folders, needsEvents: boolean): IBucket {
  if (needsEvents) enableEvents(scope, bucket);
  if (!(bucket instanceof Bucket)) {
    Annotations.of(scope).addWarningV2(
      "halfstep:versionedBucket",
      "If this bucket keeps versions, what halfstep deletes stays stored and billed, erased users included. " +
        `Give it a lifecycle rule that expires noncurrent versions under ${writtenFolders(folders.store).join(", ")}.`,
    );
  } else if ((bucket.node.defaultChild as CfnBucket).versioningConfiguration) {
    expireOldVersions(bucket, folders);
  }
  return bucket;
}

/** Where a bucket keeps versions, a delete frees nothing. The input's versions are its owner's, and stay. */
function expireOldVersions(bucket: Bucket, { store }: Folders, keepUploads?: Duration): void {
  for (const prefix of writtenFolders(store)) {
    const expiration = prefix === store + UPLOADS_PREFIX ? keepUploads : undefined;
    bucket.addLifecycleRule({
      prefix,
      noncurrentVersionExpiration: Duration.days(OLD_VERSION_DAYS),
      // S3 refuses both in one rule, and an expiration removes delete markers too.
      ...(expiration ? { expiration } : { expiredObjectDeleteMarker: true }),
    });
  }
}

/** Has the bucket send its events to EventBridge, through CDK's custom resource. */
function enableEvents(scope: Construct, bucket: IBucket): void {
  bucket.enableEventBridgeNotification();
  if (bucket instanceof Bucket) keepOtherNotifications(scope, bucket);
  const handler = bucket.stack.node.children.find(({ node }) => node.id.startsWith("BucketNotificationsHandler"));
  if (!handler) return;
  const reason = "This role is CDK's own, for the function that turns on an existing bucket's events.";
  Validations.of(handler).acknowledge({ id: "AwsSolutions-IAM4", reason }, { id: "AwsSolutions-IAM5", reason });
}

/**
 * On a bucket of its own app, that resource overwrites all notifications. This has it merge them, as it does on an
 * imported bucket. A second resource would not do: deleting the first in an upgrade would clear them all.
 */
function keepOtherNotifications(scope: Construct, bucket: Bucket): void {
  const notifications = bucket.node.tryFindChild("Notifications")?.node;
  const resource = notifications?.tryFindChild("Resource");
  const policy = notifications?.tryFindChild("HandlerPolicy");
  if (resource instanceof CfnResource && policy instanceof Policy) {
    resource.addPropertyOverride("Managed", false);
    policy.addStatements(new PolicyStatement({ actions: ["s3:GetBucketNotification"], resources: [bucket.bucketArn] }));
    return;
  }
  Annotations.of(scope).addWarningV2(
    "halfstep:bucketNotifications",
    "This version of CDK may replace the bucket's other notifications. To keep them, set the context value " +
      "@aws-cdk/aws-s3:keepNotificationInImportedBucket to true.",
  );
}
