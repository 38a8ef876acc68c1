"""Use an SDK from a test, through its program in drivers/.

A driver reads `[command, argument]` lines and writes `[kind, value]` lines: one "reply" for each
command, and a line for whatever its stream reports.
"""

import json
import subprocess
import threading

from tests.support.processes import PATIENCE_SECONDS, wait_until


class Driver:
    def __init__(self, command, env):
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, env=env, stdin=pipe, stdout=pipe, encoding="utf-8")
        self.lines = []
        self.reader = threading.Thread(target=self.read, daemon=True)
        self.reader.start()

    def read(self):
        with self.process.stdout as output:
            for line in output:
                self.lines.append(json.loads(line))

    def __call__(self, command, argument=None):
        """The SDK's result, or its error as `{raised, code, status, retry_after}`."""
        count = len(self.seen("reply"))
        self.send(command, argument)
        return self.wait_for("reply", count + 1)[-1]

    def send(self, command, argument=None):
        print(json.dumps([command, argument or {}]), file=self.process.stdin, flush=True)

    def seen(self, kind):
        return [value for each, value in self.lines if each == kind]

    def wait_for(self, kind, count=1):
        wait_until(lambda: len(self.seen(kind)) >= count or not self.reader.is_alive(), kind)
        assert len(self.seen(kind)) >= count, f"the driver ended after {self.lines}"
        return self.seen(kind)

    def finish(self):
        """Return the exit status. The process ends only if the SDK has left nothing running."""
        self.process.stdin.close()
        return self.process.wait(PATIENCE_SECONDS)

    def kill(self):
        self.process.kill()
        self.finish()
