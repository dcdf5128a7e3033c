// The deployed state machine.
import { DescribeExecutionCommand, SFNClient, StartExecutionCommand, StopExecutionCommand } from "@aws-sdk/client-sfn";
import type { Failure, RunState } from "../state.js";

export interface Execution {
  status: "running" | "succeeded" | "stopped" | "failed";
  error?: Failure;
}

export interface Machine {
  /** Starts the execution that the state names, unless it has been started already. */
  start(state: RunState): Promise<void>;
  describe(name: string): Promise<Execution | undefined>;
  stop(name: string): Promise<void>;
}

/** Without a region, that of the environment or the profile. */
export const sfnClient = (region?: string) => new SFNClient({ region, maxAttempts: 6 });

export function deployedMachine(stateMachineArn: string, client: SFNClient): Machine {
  const named = (name: string) => ({
    executionArn: `${stateMachineArn.replace(":stateMachine:", ":execution:")}:${name}`,
  });
  return {
    async start(state) {
      const command = new StartExecutionCommand({
        stateMachineArn,
        name: state.execution,
        input: JSON.stringify(state),
      });
      await client.send(command).catch(unless("ExecutionAlreadyExists"));
    },
    async describe(name) {
      const command = new DescribeExecutionCommand(named(name));
      const found = await client.send(command).catch(unless("ExecutionDoesNotExist"));
      if (!found) return undefined;
      const { status, error = String(status), cause = `the execution ended with ${error}` } = found;
      if (status === "RUNNING") return { status: "running" };
      if (status === "SUCCEEDED") return { status: "succeeded" };
      if (status === "ABORTED") return { status: "stopped" };
      return { status: "failed", error: { Error: error, Cause: cause } };
    },
    async stop(name) {
      await client.send(new StopExecutionCommand({ ...named(name), cause: "halfstep stop" }));
    },
  };
}

const unless = (name: string) => (error: Error) => {
  if (error.name !== name) throw error;
  return undefined;
};
