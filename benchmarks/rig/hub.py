"""A real hub with generated traffic, and the baselines that run beside it."""

import asyncio
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

import msgspec
import pytest

from benchmarks.rig.feed import TRACK_BATCH, Feed
from benchmarks.rig.listeners import EVENTS, Listener, listening, until
from tests.support.data import DATA, ROOT, SMALL_REFERENCE
from tests.support.hubs import ClusterHub, EmbeddedHub
from tests.support.processes import Process, free_port
from tests.support.released import RELEASES, released_tree
from tests.support.services import running_services

POSTGRESQL, SQLITE = "postgresql", "sqlite"
# With no access log, as in deploy/, where nginx keeps it.
ONE_DAPHNE = partial(ClusterHub, daphnes=1, verbosity=0)
REFERENCE = os.environ.get("SWIM_REFERENCE_DIR") or next(
    str(folder) for folder in (DATA / "reference", SMALL_REFERENCE) if folder.is_dir()
)


class Options(NamedTuple):
    storages: list[str]  # PostgreSQL comes first: some baselines of both run on it.
    flights: int
    sockets: int
    cycles: int


class Rig:
    """The embedded hub, or one Daphne, a worker and beat on PostgreSQL and Redis."""

    def __init__(self, hub: EmbeddedHub | ClusterHub, feed: Feed) -> None:
        self.hub, self.feed = hub, feed
        self.key: str = hub.key
        self.server: Process = hub.servers[0]
        self.port: int = hub.servers[0].port
        self.storage, self.cycler, self.stores = SQLITE, self.server, []
        if isinstance(hub, ClusterHub):
            self.storage, self.cycler = POSTGRESQL, hub.worker
            self.stores = [hub.postgres, hub.redis]

    async def cycle(self) -> float:
        """Seconds from the first byte of a snapshot to the first of its events on a socket."""
        arrivals: list[float] = []
        started = float("inf")

        def hear(_: Listener, text: bytes) -> None:
            message = {} if arrivals else msgspec.json.decode(text)
            if "seq" in message and _unix_time(message["timestamp"]) > started:
                arrivals.append(time.time())

        snapshot = self.feed.next_snapshot()
        async with listening(self.port, self.key, [{"channels": EVENTS}], hear):
            started = await self.feed.publish(snapshot)
            await until(lambda: arrivals)
        return arrivals[0] - started

    async def cycles(self, count: int) -> list[float]:
        return [await self.cycle() for _ in range(count)]

    def serve(self, application: str, **settings: str) -> Process:
        """Start another Daphne, with the hub's settings and database."""
        port = free_port()
        command = [sys.executable, "-m", "daphne", "-v", "0", "-p", port, application]
        log = self.hub.folder / f"{port}.log"
        server = Process(command, log, port, env=self.hub.env | settings, cwd=ROOT)
        self.hub.callback(server.kill)
        server.start()
        return server

    async def run(self, module: str, *arguments: str) -> str:
        """Run a module on the hub's database, and return what it prints."""
        command = [sys.executable, "-m", module, *arguments]
        env = self.hub.env | {"DJANGO_SETTINGS_MODULE": "swim.settings"}
        printed = await asyncio.to_thread(subprocess.check_output, command, env=env, cwd=ROOT)
        return printed.decode()


@asynccontextmanager
async def running(
    storage: str, flights: int, backlog: int = 12, interval: float = 0.25, *, released: bool = False
) -> AsyncIterator[Rig]:
    """Two snapshots are applied already: the first creates every flight, which is not typical."""
    feed = Feed(flights, backlog)
    settings = {
        "SWIM_FEED_URL": feed.url,
        "SWIM_FEED_INTERVAL": interval,
        "SWIM_REFERENCE_DIR": REFERENCE,
        "SWIM_STUCK_SECONDS": 300,  # The cycle that creates 60,000 flights can take over a minute.
    }
    with tempfile.TemporaryDirectory(prefix="vatswim-bench-") as name:
        layout = EmbeddedHub if storage == SQLITE else ONE_DAPHNE
        hub = layout(Path(name), **settings)
        if released:
            hub.tree = released_tree(RELEASES[0])
        with hub:
            rig = Rig(hub, feed)
            await rig.cycles(2 if flights >= TRACK_BATCH else 1)  # A few may cause no event.
            yield rig


def has_services() -> bool:
    with (
        suppress(pytest.skip.Exception),
        tempfile.TemporaryDirectory() as folder,
        running_services(Path(folder)),
    ):
        return True
    return False


def _unix_time(text: str) -> float:
    return datetime.fromisoformat(text).timestamp()
