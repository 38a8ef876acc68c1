"""Real hubs for end-to-end tests, and the loopback feed that they follow."""

import atexit
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from contextlib import ExitStack, suppress
from datetime import timedelta
from functools import cache, cached_property
from pathlib import Path

import httpx

from ingest.feed.local import serve_locally
from swim.core import API_ROOT
from swim.core.times import format_time, parse_time, utc_now
from tests.support.data import ROOT, SMALL_REFERENCE
from tests.support.processes import PATIENCE_SECONDS, Process, free_port, wait_until
from tests.support.services import running_services

DATABASE = "vatswim.sqlite3"


class Hub(ExitStack):
    """`with EmbeddedHub(tmp_path) as hub:`. Keyword arguments are further settings."""

    tree = ROOT  # The source that it runs.

    def __init__(self, folder, **settings):
        super().__init__()
        self.folder = folder
        self.snapshot = b""
        outside = ("SWIM_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "PYTHONDONTWRITEBYTECODE")
        self.env = {name: text for name, text in os.environ.items() if not name.startswith(outside)}
        self.env |= {
            "SWIM_DATA_DIR": str(folder / "data"),
            "SWIM_FEED_URL": serve_locally(lambda: self.snapshot),
            "SWIM_FEED_INTERVAL": "0.5",
            "SWIM_REFERENCE_DIR": str(SMALL_REFERENCE),
        }
        self.env |= {name: str(value) for name, value in settings.items()}
        self.servers = []
        self._shell_turn = threading.Lock()

    def __enter__(self):
        with ExitStack() as on_failure:
            on_failure.callback(self.close)
            self.start()
            for server in self.servers:
                self.wait_for(server)
            on_failure.pop_all()
        return self

    def launch(self, name, *arguments, port=None):
        command = [sys.executable, *arguments]
        process = Process(command, self.folder / f"{name}.log", port, env=self.env, cwd=self.tree)
        self.callback(process.kill)
        return process.start()

    def command(self, *arguments, check=True):
        command = [sys.executable, self.tree / "manage.py", *map(str, arguments)]
        result = subprocess.run(command, env=self.env, capture_output=True, text=True, timeout=600)
        assert not check or result.returncode == 0, result.stderr
        return result

    def shell(self, code):
        """Run Python on the hub's database, in another process. Return what it prints."""
        with self._shell_turn:
            print(json.dumps(code), file=self._shell.stdin, flush=True)
            printed, failure = json.loads(self._shell.stdout.readline())
        assert not failure, failure
        return printed

    @cached_property
    def _shell(self):
        loop = (ROOT / "tests/support/shell.py").read_text()
        command = [sys.executable, self.tree / "manage.py", "shell", "--no-imports", "-c", loop]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        shell = self.enter_context(subprocess.Popen(command, env=self.env, **pipes))
        self.callback(shell.kill)
        return shell

    def new_key(self, tier="system", *options):
        arguments = ["createkey", "--tier", tier, "--name", "Test", *map(str, options)]
        code = f"from django.core.management import call_command\ncall_command(*{arguments!r})"
        return self.shell(code).strip()

    @cached_property
    def key(self):
        first_start = self.folder / "data" / "first-start.txt"
        if first_start.exists():
            return re.search(r"swim_\w+", first_start.read_text())[0]
        return self.new_key()

    def url(self, server=0):
        return f"http://127.0.0.1:{self.servers[server].port}"

    def client(self, key=None, server=0):
        headers = {"Authorization": f"Bearer {key or self.key}"}
        base_url = self.url(server) + API_ROOT
        client = httpx.Client(base_url=base_url, headers=headers, timeout=PATIENCE_SECONDS)
        self.callback(client.close)
        return client

    @cached_property
    def api(self):
        return self.client()

    def health(self, server=0):
        with suppress(httpx.TransportError):
            return httpx.get(f"{self.url(server)}{API_ROOT}/health", timeout=30).json()
        return None

    def wait_for(self, server):
        wait_until(lambda: self.health(self.servers.index(server)), "the hub to answer")

    def next_time(self):
        """Now, unless that is not after the last snapshot that it applied."""
        last = self.health()["checks"]["feed"]["updated_at"]
        return max(utc_now(), parse_time(last) + timedelta(seconds=1)) if last else utc_now()

    def play(self, snapshot):
        """Serve a snapshot, and wait until reads see it."""
        self.snapshot = snapshot
        time = format_time(parse_time(json.loads(snapshot)["general"]["update_timestamp"]))

        def applied():
            return (self.health() or {}).get("checks", {}).get("feed", {}).get("updated_at") == time

        wait_until(applied, f"the snapshot of {time}")


@cache
def _migrated_database():
    folder = Path(tempfile.mkdtemp(prefix="vatswim-migrated-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    Hub(folder).command("migrate")
    return folder / "data" / DATABASE


class EmbeddedHub(Hub):
    """It starts on a copy of an empty database, unless it `is_new` and so makes its own."""

    def __init__(self, folder, *arguments, is_new=False, **settings):
        super().__init__(folder, **settings)
        self.arguments, self.is_new = arguments, is_new

    def start(self):
        data = Path(self.env["SWIM_DATA_DIR"], "demo" if "--demo" in self.arguments else "")
        if self.tree == ROOT and not (self.is_new or (data / DATABASE).exists()):
            self.env["DJANGO_SETTINGS_MODULE"] = "tests.support.hub_settings"
            data.mkdir(parents=True, exist_ok=True)
            shutil.copy(_migrated_database(), data)
        port = free_port()
        serve = ["manage.py", "serve", "--port", port, *self.arguments]
        self.servers = [self.launch("serve", *serve, port=port)]


class ClusterHub(Hub):
    """Daphne processes, a Celery worker and beat, on a PostgreSQL and a Redis of their own."""

    def __init__(self, folder, daphnes=2, verbosity=1, **settings):
        super().__init__(folder, **settings)
        self.daphnes, self.verbosity = daphnes, verbosity

    def start(self):
        self.postgres, self.redis = self.enter_context(running_services(self.folder))
        self.env |= {"DATABASE_URL": self.postgres.url, "REDIS_URL": self.redis.url}
        self.command("migrate")
        self.worker = self.launch("worker", "-m", "celery", "-A", "swim", "worker", "-c", "2")
        self.beat = self.launch("beat", "-m", "celery", "-A", "swim", "beat")
        for number in range(self.daphnes):
            port = free_port()
            daphne = ["-m", "daphne", "-v", self.verbosity, "-p", port, "swim.asgi:application"]
            self.servers.append(self.launch(f"daphne-{number}", *daphne, port=port))
