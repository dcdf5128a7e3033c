// Which store, and which stack, a command's flags mean. Nothing of AWS is loaded for a folder.
import type { Command } from "commander";
import { InputError, messageOf } from "../../shared/base/errors.js";
import { recordEndedRuns } from "../../shared/runs/aws/checked-status.js";
import { inProgress, listRuns, type RunStatus } from "../../shared/runs/status.js";
import { DEFAULT_STORE, isInS3, openStore } from "../../shared/store/open.js";
import type { Store } from "../../shared/store/store.js";
import { withCommonFlags, type CommonFlags } from "../common.js";
import type { Deployment } from "./find.js";

export interface TargetFlags extends CommonFlags {
  cloud?: boolean;
  stack?: string;
}

export interface Target {
  store: Store;
  deployment?: Deployment;
}

export function withTargetFlags(command: Command): Command {
  return withCommonFlags(command)
    .option("--cloud", "use the deployed stack: the region's only one, or that of --store")
    .option("--stack <name>", "use this deployed stack");
}

export const asksForCloud = ({ cloud, stack }: Partial<TargetFlags>) => cloud === true || stack !== undefined;

export async function cloudTarget({ stack, store }: TargetFlags): Promise<Required<Target>> {
  if (store !== DEFAULT_STORE && !isInS3(store)) {
    throw new InputError(`a deployed stack keeps its runs in S3, not in ${store}: leave out --store`);
  }
  const location = isInS3(store) ? (await openStore(store)).location : undefined;
  const deployment = await (await import("./find.js")).findDeployment({ stack, store: location });
  return { store: await openStore(deployment.store), deployment };
}

/**
 * For commands about a run that exists, where a store in S3 may or may not have a stack. With `bestEffort`, someone who
 * may read the bucket but not ask Step Functions still gets the store.
 */
export async function targetOf(flags: TargetFlags, { bestEffort = false } = {}): Promise<Target> {
  if (asksForCloud(flags)) return cloudTarget(flags);
  const store = await openStore(flags.store);
  if (!isInS3(store.location)) return { store };
  try {
    return { store, deployment: await (await import("./find.js")).deploymentOf(store.location) };
  } catch (error) {
    if (!bestEffort) throw error;
    console.error(`Warning: ${messageOf(error)}`);
    return { store };
  }
}

/** The store, in which runs that were stopped in the AWS console are first marked so, if the caller may do that. */
export async function openUpToDate(flags: CommonFlags): Promise<Store> {
  const store = await openStore(flags.store);
  if (!isInS3(store.location) || !(await listRuns(store)).some(inProgress)) return store;
  try {
    const { deployment } = await targetOf(flags);
    if (deployment) await recordEndedRuns(store, deployment.machine);
  } catch (error) {
    console.error(`Warning: ${messageOf(error)}`);
  }
  return store;
}

/** The id of the newest run that fits. */
export async function latestRun(store: Store, kind: string, fits: (run: RunStatus) => boolean): Promise<string> {
  const run = (await listRuns(store)).find(fits);
  if (!run) throw new InputError(`there is no ${kind} in ${store.location}: \`halfstep runs\` lists those there are`);
  return run.runId;
}
