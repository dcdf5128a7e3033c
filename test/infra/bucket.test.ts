import { App, Stack } from "aws-cdk-lib";
import { Template } from "aws-cdk-lib/assertions";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { describe, expect, it } from "vitest";
import { addBucket, useBucket } from "../../infra/bucket.js";
import { scratch } from "../support/files.js";
import { resourcesOf } from "./support.js";

const FOLDERS = { store: "halfstep/", input: "halfstep/input/" };
const WRITTEN = ["runs", "status", "live", "trigger", "uploads"].map((name) => `halfstep/${name}/`);

/** Without the rest of the construct, which takes a second to make. */
function synthesise(build) {
  const stack = new Stack(new App({ outdir: scratch() }), "Shop");
  build(stack);
  const { resources } = resourcesOf(stack);
  return {
    resources,
    rules: resources("S3::Bucket")[0]?.LifecycleConfiguration?.Rules ?? [],
    notifications: Template.fromStack(stack).findResources("Custom::S3BucketNotifications"),
    warnings: stack.node.metadata.filter(({ type }) => type === "aws:cdk:warning").map(({ data }) => data),
  };
}

const using = (makeBucket, needsEvents = true) =>
  synthesise((stack) => useBucket(stack, makeBucket(stack), FOLDERS, needsEvents));

const freedPrefixes = (rules) =>
  rules.filter((rule) => rule.NoncurrentVersionExpiration?.NoncurrentDays === 1).map(({ Prefix }) => Prefix);

describe("a bucket of the user's own app", () => {
  it("keeps its other notifications, through the resource that version 0.1.0 made", () => {
    const { notifications, resources, warnings } = using((stack) => new Bucket(stack, "Lake"));
    expect(Object.keys(notifications)).toEqual([expect.stringMatching(/^LakeNotifications[0-9A-F]{8}$/)]);
    expect(Object.values(notifications)[0].Properties).toMatchObject({
      Managed: false,
      NotificationConfiguration: { EventBridgeConfiguration: {} },
    });
    expect(JSON.stringify(resources("IAM::Policy"))).toContain("s3:GetBucketNotification");
    expect(warnings).toEqual([]);
  });

  it("is left alone if it keeps no versions and need send no events", () => {
    expect(using((stack) => new Bucket(stack, "Lake"), false)).toMatchObject({ rules: [], warnings: [] });
    expect(using((stack) => new Bucket(stack, "Lake"), false).notifications).toEqual({});
  });

  it("frees old versions of what halfstep writes, and keeps its own rules, live objects and the input", () => {
    const lifecycleRules = [{ prefix: "logs/", expiredObjectDeleteMarker: true }];
    const { rules } = using((stack) => new Bucket(stack, "Lake", { versioned: true, lifecycleRules }));
    expect(freedPrefixes(rules)).toEqual(WRITTEN);
    expect(rules.map(({ Prefix }) => Prefix)).toEqual(["logs/", ...WRITTEN]);
    expect(rules.filter((rule) => rule.ExpirationInDays)).toEqual([]);
  });
});

it("an imported bucket keeps its notifications, and draws a warning that names the folders to free", () => {
  const { notifications, warnings } = using((stack) => Bucket.fromBucketName(stack, "Lake", "lake"));
  expect(Object.values(notifications)).toMatchObject([{ Properties: { Managed: false } }]);
  expect(warnings).toEqual([expect.stringContaining(`noncurrent versions under ${WRITTEN.join(", ")}`)]);
});

it("the stack's own bucket would free old versions too, and expires nothing live but copied inputs", () => {
  const { rules } = synthesise((stack) => addBucket(stack, FOLDERS));
  expect(freedPrefixes(rules)).toEqual(WRITTEN);
  expect(rules.filter((rule) => rule.ExpirationInDays)).toMatchObject([{ Prefix: "halfstep/uploads/" }]);
});
