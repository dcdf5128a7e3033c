"""A LocalStack plugin that runs each Lambda in a Node process, since LocalStack's own executor needs Docker."""

import json
import os
import subprocess
from pathlib import Path

from localstack.services.lambda_.invocation.lambda_models import InvocationResult
from localstack.services.lambda_.invocation.plugins import RuntimeExecutorPlugin
from localstack.services.lambda_.invocation.runtime_executor import RuntimeExecutor

RUNTIME = Path(__file__).with_name("runtime.js")
LOOPBACK = "127.0.0.1"


class NodeExecutor(RuntimeExecutor):
    """One execution environment. It takes one event at a time, and enforces no limit of time or memory."""

    process = None

    @classmethod
    def prepare_version(cls, function_version):
        function_version.config.code.prepare_for_execution()

    @classmethod
    def cleanup_version(cls, function_version):
        pass

    def start(self, env_vars):
        self.variables = {name: str(value) for name, value in env_vars.items()}
        self.variables["AWS_EC2_METADATA_DISABLED"] = "true"
        # The runtime's output goes to LocalStack's log, so replies need a pipe of their own.
        reading, writing = os.pipe()
        self.replies = os.fdopen(reading)
        self.process = subprocess.Popen(
            [os.environ["LAMBDA_NODE"], RUNTIME, str(writing)],
            cwd=self.function_version.config.code.get_unzipped_code_location(),
            env=self.variables,
            stdin=subprocess.PIPE,
            pass_fds=[writing],
            text=True,
        )
        os.close(writing)

    def invoke(self, payload):
        if self.process.poll() is not None:
            self.stop()
            self.start(self.variables)
        print(json.dumps(payload["payload"]), file=self.process.stdin, flush=True)
        line = self.replies.readline()
        if line:
            reply = json.loads(line)
        else:
            message = f"Runtime exited with status {self.process.wait()}"
            reply = {"error": {"errorType": "Runtime.ExitError", "errorMessage": message}}
        body = json.dumps(reply.get("error") or reply.get("result"))
        return InvocationResult(payload["invoke-id"], body.encode(), is_error="error" in reply, logs="")

    def stop(self):
        if self.process:
            self.process.kill()
            self.process.wait()
            self.replies.close()

    def get_address(self):
        return LOOPBACK

    def get_endpoint_from_executor(self):
        return LOOPBACK

    def get_runtime_endpoint(self):
        return ""

    def get_logs(self):
        return ""


class NodeExecutorPlugin(RuntimeExecutorPlugin):
    name = "node"

    def load(self, *args, **kwargs):
        return NodeExecutor
