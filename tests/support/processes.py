"""Start, watch and end real processes on loopback."""

import os
import random
import signal
import socket
import subprocess
import time
from contextlib import suppress

PATIENCE_SECONDS = 90

_ports = random.SystemRandom()


def free_port():
    """Below those that the system hands out, so that it stays free while its server restarts."""
    while True:
        port = _ports.randrange(10_000, 32_000)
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
