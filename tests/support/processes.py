"""Start, watch and end real processes on loopback."""

import os
import random
import signal
import socket
import subprocess
import time
from contextlib import suppress
from itertools import cycle

PATIENCE_SECONDS = 90
# This process's number among those that xdist runs side by side.
WORKER = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
WORKERS = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", "1"))

# Below those that the system hands out, and shuffled in case another run is under way.
_own_ports = range(10_000 + WORKER, 32_000, WORKERS)
_ports = cycle(random.SystemRandom().sample(_own_ports, len(_own_ports)))


def free_port():
    """No other test is given it, so it stays free until its server starts, and over a restart."""
    while True:
        port = next(_ports)
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


def wait_until(condition, what="the condition", seconds=PATIENCE_SECONDS):
    """Return the first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s for {what}"
        time.sleep(0.05)
    return value


def accepts(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
        return True
    return False


class Process:
    """A command that can be started again after it was ended. Its output goes to `log`."""

    def __init__(self, command, log, port=None, **options):
        self.command, self.log, self.port = [str(part) for part in command], log, port
        self.options = options
        self.child = None

    def start(self):
        with self.log.open("ab") as log:
            self.child = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                **self.options,
            )
        if self.port:
            wait_until(lambda: accepts(self.port) or not self.is_running, self.command)
            assert self.is_running, self.output
        return self

    @property
    def is_running(self):
        return self.child is not None and self.child.poll() is None

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    def stop(self, how=signal.SIGTERM):
        """Return the exit status."""
        try:
            self.child.send_signal(how)
            return self.child.wait(PATIENCE_SECONDS)
        finally:
            self.kill()

    def kill(self):
        if self.child is not None:
            with suppress(ProcessLookupError):
                os.killpg(self.child.pid, signal.SIGKILL)
            self.child.wait()
            self.child = None
