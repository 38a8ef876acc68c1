"""Run a hub with no server in any source tree, a command at a time."""

import json
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.rig.hub import POSTGRESQL
from tests.support.data import DATA
from tests.support.hubs import Hub
from tests.support.services import running_services


class Side:
    def __init__(self, stack: ExitStack, tree: Path, storage: str) -> None:
        self.folder = folder = Path(stack.enter_context(TemporaryDirectory()))
        settings = {
            "DJANGO_SETTINGS_MODULE": "swim.settings",
            "PYTHONPATH": tree,
            "SWIM_FEED_URL": "off",
            "SWIM_REFERENCE_DIR": shutil.copytree(DATA / "reference", folder / "reference"),
            "SWIM_NAVIGATION_DIR": DATA / "navigation",
        }
        if storage == POSTGRESQL:
            postgres, redis = stack.enter_context(running_services(folder))
            settings |= {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url}
        command = [sys.executable, "-P", str(Path(__file__).with_name("bare_hub.py"))]
        env, pipe = Hub(folder, **settings).env, subprocess.PIPE
        self._process = stack.enter_context(
            subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=env, cwd=tree)
        )

    def ask(self, *command: object) -> Any:
        return self._send(command)[1]

    def time(self, *command: object) -> float:
        return float(self._send(command)[0])

    def cpu(self, *command: object) -> float:
        return float(self._send(command)[2])

    def cycle(self, snapshot: bytes) -> float:
        return self.time("cycle", self.saved(snapshot))

    def saved(self, snapshot: bytes) -> str:
        (path := self.folder / "snapshot.json").write_bytes(snapshot)
        return str(path)

    def _send(self, command: tuple[object, ...]) -> Any:
        assert self._process.stdout is not None
        print(json.dumps(command), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())
