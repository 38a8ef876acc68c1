"""A PostgreSQL and a Redis of a test's own, which it may kill and restart.

`python -m tests.support.services COMMAND...` runs a command against a fresh pair.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psycopg
import pytest

from tests.support.processes import Process, free_port, wait_until


def installed(program, folders=()):
    path = os.pathsep.join([os.environ["PATH"], "/usr/sbin", *map(str, folders)])
    return shutil.which(program, path=path) or pytest.skip(f"needs {program}")


class Redis(Process):
    def __init__(self, folder):
        port = free_port()
        command = [installed("redis-server"), "--bind", "127.0.0.1", "--port", port, "--save", ""]
        super().__init__(command, folder / "redis.log", port, cwd=folder)
        self.url = f"redis://127.0.0.1:{port}/0"


class Postgres(Process):
    def __init__(self, folder):
        debian = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
        self.bin = Path(installed("initdb", debian)).resolve().parent
        self.data = Path(tempfile.mkdtemp(prefix="vatswim-postgres-"))
        options = {"cwd": self.data}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            shutil.chown(self.data, "nobody")
            options["user"] = "nobody"
        initdb = [self.bin / "initdb", "-D", self.data, "-U", "swim", "-A", "trust", "-E", "UTF8"]
        subprocess.run([*initdb, "--no-sync"], check=True, capture_output=True, **options)
        port = free_port()
        command = [self.bin / "postgres", "-D", self.data, "-p", port, "-h", "127.0.0.1", "-k", ""]
        super().__init__(command, folder / "postgres.log", port, **options)
        self.url = f"postgres://swim@127.0.0.1:{port}/postgres"

    def start(self):
        super().start()
        wait_until(self._answers, "PostgreSQL")
        return self

    def crash(self):
        """End it with no checkpoint, so that it has to recover when it starts again."""
        self.stop(signal.SIGQUIT)

    def remove(self):
        if self.is_running:
            self.crash()
        shutil.rmtree(self.data, ignore_errors=True)

    def _answers(self):
        with suppress(psycopg.OperationalError), psycopg.connect(self.url):
            return True
        return False


@contextmanager
def running_services(folder):
    with ExitStack() as cleanup:
        redis, postgres = Redis(folder), Postgres(folder)
        cleanup.callback(redis.kill)
        cleanup.callback(postgres.remove)
        yield postgres.start(), redis.start()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as logs, running_services(Path(logs)) as (database, cache):
        urls = {"DATABASE_URL": database.url, "REDIS_URL": cache.url}
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | urls))
