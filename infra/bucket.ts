import { Duration, RemovalPolicy, Validations } from "aws-cdk-lib";
import { BlockPublicAccess, Bucket, BucketEncryption, type CfnBucket } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { UPLOADS_PREFIX } from "../shared/store/keys.js";
import type { Folders } from "./settings.js";

export function addBucket(scope: Construct, folders: Folders): Bucket {
  const bucket = new Bucket(scope, "Bucket", {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    encryption: BucketEncryption.S3_MANAGED,
    enforceSSL: true,
    minimumTLSVersion: 1.2,
    removalPolicy: RemovalPolicy.RETAIN,
    lifecycleRules: [
      { abortIncompleteMultipartUploadAfter: Duration.days(2) },
      { prefix: folders.store + UPLOADS_PREFIX, expiration: Duration.days(30) },
    ],
  });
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
