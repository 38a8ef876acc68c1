"""One key's read, while another asks for the dearest things it can, with a month of history."""

import asyncio
import itertools
import socket
import time
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import suppress
from datetime import timedelta
from statistics import median, quantiles

from benchmarks.rig.costs import watching_memory
from benchmarks.rig.figures import Figure, compared, duration, megabytes
from benchmarks.rig.http import connected, request
from benchmarks.rig.hub import Options, Rig, running
from swim.core.times import format_time, utc_now

PARALLEL = 6
SECONDS = 8
PAUSE_SECONDS = 0.02
TARGET = 5

_numbers = itertools.count()  # A query that differs is not served from the cache.


def dear_reads() -> dict[str, str]:
    patterns = ",".join(f"*{number}*Z" for number in range(500))
    week = format_time(utc_now() - timedelta(days=7))
    return {
        "500 patterns over history": f"/flights?status=all&callsign={patterns}",
        "History by ETA, a late page": "/flights?status=all&sort=eta&page=3000",
        "All positions as XML": "/positions?format=xml&naming=both",
        "All positions as KML": "/positions?format=kml&naming=both",
        "A week's positions and routes": f"/positions?include_route=1&from={week}",
        "Flights through an ARTCC": "/flights?through=ZDV,ZKC&format=xml&per_page=1000",
    }


async def run(options: Options) -> AsyncIterator[Figure]:
    for storage in options.storages:
        async with running(storage, options.flights) as rig:
            await rig.run("benchmarks.rig.past", "add")
            for name, path in dear_reads().items():
                idle = await small_reads(rig, SECONDS / 4)
                async with watching_memory(rig.server) as sizes:
                    busy, answers = await beside(rig, path)
                figure = compared(storage, name, median(busy), "idle", median(idle), TARGET)
                figure.result += (
                    f"; p90 {duration(quantiles(busy, n=10)[-1])}, worst {duration(max(busy))}"
                    f"; memory +{megabytes(max(sizes) - sizes[0])}; its own answers {answers}"
                )
                yield figure


async def beside(rig: Rig, path: str) -> tuple[list[float], dict[int, int]]:
    """The small reads' times, and the statuses that the greedy key got."""
    key = rig.hub.new_key("partner", "--prefix", "X")  # type: ignore[no-untyped-call]
    end = time.monotonic() + SECONDS
    greedy = asyncio.gather(
        *(asyncio.to_thread(ask, rig.port, key, path, end) for _ in range(PARALLEL))
    )
    times = await small_reads(rig, SECONDS)
    return times, dict(sum(await greedy, Counter[int]()))


async def small_reads(rig: Rig, seconds: float) -> list[float]:
    times, end = [], time.monotonic() + seconds
    async with connected(rig.port) as connection:
        while time.monotonic() < end:
            await asyncio.sleep(PAUSE_SECONDS)
            question = request(f"/flights?dest_icao=KJFK&per_page=20&_={next(_numbers)}", rig.key)
            started = time.perf_counter()
            if (status := (await connection.ask(question)).status) != 200:
                raise RuntimeError(f"The other key's read got {status}")
            times.append(time.perf_counter() - started)
    return times


def ask(port: int, key: str, path: str, end: float) -> Counter[int]:
    """On a thread, and into one buffer, so that its replies do not hold up the timed reads."""
    statuses: Counter[int] = Counter()
    buffer = bytearray(2**20)
    while time.monotonic() < end:
        question = request(f"{path}&_={next(_numbers)}", key)
        with socket.create_connection(("127.0.0.1", port), 120) as connection:
            connection.sendall(question.replace(b"\r\n", b"\r\nConnection: close\r\n", 1))
            statuses[int(connection.recv(12, socket.MSG_WAITALL)[9:])] += 1
            with suppress(ConnectionError):
                while connection.recv_into(buffer):
                    pass
    return statuses
