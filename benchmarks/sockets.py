"""One event to ten thousand sockets, and the memory of each."""

import asyncio
import time
from collections.abc import AsyncIterator
from statistics import median
from typing import NamedTuple

import msgspec

from benchmarks.rig.costs import resident_bytes
from benchmarks.rig.figures import Figure, compared
from benchmarks.rig.http import fetch, request
from benchmarks.rig.hub import POSTGRESQL, Options, running
from benchmarks.rig.listeners import Listener, listening, until
from tests.support.processes import Process

MOST_BYTES = 40_000
# Few flights, so that no memory freed by a cycle is there for the sockets to reuse.
FLIGHTS = 1000


class Broadcast(NamedTuple):
    seconds: float
    bytes_each: float


async def run(options: Options) -> AsyncIterator[Figure]:
    baseline = None
    for storage in options.storages:
        async with running(storage, FLIGHTS) as rig:
            ours = await broadcast(rig.server, rig.key, options.sockets, rounds=7)
            if storage == POSTGRESQL:
                rig.server.kill()
                plain = rig.serve("benchmarks.baselines.group_send:application")
                baseline = (await broadcast(plain, rig.key, options.sockets, rounds=3)).seconds
        work = f"One event to {options.sockets:,} sockets"
        yield compared(storage, work, ours.seconds, "group_send on Redis", baseline, 1 / 6)
        size = f"{ours.bytes_each / 1000:.1f} KB, target {MOST_BYTES // 1000} KB"
        yield Figure(storage, "Memory of a socket", size, ours.bytes_each <= MOST_BYTES)


async def broadcast(server: Process, key: str, sockets: int, rounds: int) -> Broadcast:
    """Timed from sending the push that creates a flight until the last socket has heard of it."""
    arrivals: list[float] = []

    def hear(_: Listener, text: bytes) -> None:
        if b"BENCH" in text:
            arrivals.append(time.perf_counter())

    before, seconds = resident_bytes(server), []
    async with listening(server.port, key, [{"channels": ["flight.created"]}] * sockets, hear):
        for number in range(rounds):
            await asyncio.sleep(0.5)
            arrivals.clear()
            flight = {"callsign": f"BENCH{number}", "dept_icao": "KJFK", "dest_icao": "KLAX"}
            body = msgspec.json.encode({"flights": [flight | {"is_active": True}]})
            started = time.perf_counter()
            await fetch(server.port, request("/ingest/adl", key, body))
            await until(lambda: len(arrivals) >= sockets)
            seconds.append(arrivals[-1] - started)
        return Broadcast(median(seconds), (resident_bytes(server) - before) / sockets)
