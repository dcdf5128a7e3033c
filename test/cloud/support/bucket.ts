import { randomUUID } from "node:crypto";
import { CreateBucketCommand, PutBucketNotificationConfigurationCommand } from "@aws-sdk/client-s3";
import { s3Client } from "../../../shared/store/s3-client.js";

/** Names are new each time, so that an emulator which outlives the suite can be used again. */
export const unique = (stem) => `${stem}${randomUUID().slice(0, 8)}`;

export async function newBucket() {
  const Bucket = unique("halfstep-");
  await (await s3Client()).send(new CreateBucketCommand({ Bucket }));
  return Bucket;
}

/** Turns the events of a store's bucket off or on. On AWS a new bucket sends none for some minutes. */
export async function sendEvents({ location }, on) {
  const command = new PutBucketNotificationConfigurationCommand({
    Bucket: new URL(location).host,
    NotificationConfiguration: on ? { EventBridgeConfiguration: {} } : {},
  });
  await (await s3Client()).send(command);
}
