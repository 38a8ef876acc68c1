"""The busiest night: the feed, 1,000 tracks a second, reads and 2,000 sockets, all at once."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from datetime import timedelta
from functools import partial
from itertools import cycle, islice
from statistics import median, quantiles
from typing import Any, NamedTuple

from benchmarks.rig.costs import cpu_seconds, watching_memory
from benchmarks.rig.feed import PERIOD, track_body
from benchmarks.rig.figures import Figure, compared, megabytes, spread
from benchmarks.rig.http import at_rate, request
from benchmarks.rig.hub import Options, Rig, running
from benchmarks.rig.listeners import EVENTS, Listener, listening
from ingest.demo.world import AIRPORTS

SNAPSHOTS = 3
SECONDS = SNAPSHOTS * PERIOD.seconds
LATE_SECONDS = 13  # Just before the next snapshot.
SOCKETS = 2000
UNFILTERED_SOCKETS = 20
READS_A_SECOND = 200
# Every push retires the cache, so each of these is built again every second.
QUERIES = [
    *(f"/flights?page={page}" for page in range(1, 6)),
    *(f"/flights?dest_icao={airport}" for airport, *_ in AIRPORTS[:4]),
    "/positions?dest_icao=KLAX",
]


class Night(NamedTuple):
    delays: list[float]
    reads: list[float]
    pushes: list[float]
    figures: list[Figure]


async def run(options: Options) -> AsyncIterator[Figure]:
    for storage in options.storages:
        nights = []
        for released in (True, False):
            async with running(
                storage, options.flights, backlog=2, interval=PERIOD.seconds, released=released
            ) as rig:
                rig.feed.stop_holding()
                nights.append(await busiest_night(rig))
        old, new = nights
        for figure in new.figures:
            yield figure
        for work, measure in COMPARED.items():
            yield compared(storage, work, measure(new), "the release's", measure(old), 0.5)


COMPARED: dict[str, Callable[[Night], float]] = {
    "Snapshot to client, p50": lambda night: median(night.delays),
    "A read, p99": lambda night: quantiles(night.reads, n=100)[98],
    "A push, p50": lambda night: median(night.pushes),
}


def subscriptions() -> list[dict[str, Any]]:
    """All take events and positions: most for one airport, and a few for the whole network."""
    airports = islice(cycle(AIRPORTS), SOCKETS - UNFILTERED_SOCKETS)
    filters = [{"airports": [airport]} for airport, *_ in airports] + [{}] * UNFILTERED_SOCKETS
    return [{"channels": [*EVENTS, "flight.positions"], "filters": each} for each in filters]


async def busiest_night(rig: Rig) -> Night:
    times = [rig.feed.clock + timedelta(seconds=5 + second) for second in range(SECONDS)]
    pushes = [request("/ingest/track", rig.key, track_body(rig.feed.tracks(at, 0))) for at in times]
    reads = [request(query, rig.key, gzip=True) for query in QUERIES]
    reads = list(islice(cycle(reads), READS_A_SECOND * SECONDS))
    snapshots = [rig.feed.next_snapshot() for _ in range(SNAPSHOTS)]
    processes = [*{rig.server, rig.cycler}, *rig.stores]
    last_heard: dict[Listener, float] = {}

    def hear(listener: Listener, text: bytes) -> None:
        if b'"flight.positions"' in text[:40]:
            last_heard[listener] = time.time()

    async def play() -> list[float]:
        """For each snapshot and socket, the seconds until the last of its positions."""
        delays: list[float] = []
        for snapshot in snapshots:
            published = await rig.feed.publish(snapshot)
            last_heard.clear()
            await asyncio.sleep(LATE_SECONDS)
            delays += [heard - published for heard in last_heard.values()]
        return delays

    async with (
        listening(rig.port, rig.key, subscriptions(), hear) as listeners,
        watching_memory(rig.server) as sizes,
    ):
        playing, cpu_before = asyncio.create_task(play()), cpu_seconds(processes)
        read, pushed = await asyncio.gather(
            at_rate(rig.port, reads, READS_A_SECOND, clients=50),
            at_rate(rig.port, pushes, 1, clients=5),
        )
        cores = (cpu_seconds(processes) - cpu_before) / SECONDS
        delays = await playing
        lost = sum(listener.is_lost for listener in listeners)
    missed = SNAPSHOTS * SOCKETS - len(delays)
    logged = sum(process.output.count("Traceback") for process in processes)
    errors = {
        "reads": read.errors,
        "pushes": pushed.errors,
        "sockets lost": lost,
        f"snapshots over {LATE_SECONDS} s late": missed,
        "tracebacks": logged,
    }
    counts = ", ".join(f"{count} {what}" for what, count in errors.items())
    figure = partial(Figure, rig.storage)
    figures = [
        figure(f"Snapshot to each of {SOCKETS:,} sockets", spread(delays)),
        figure(f"{READS_A_SECOND} reads a second", spread(read.seconds)),
        figure("A push of 1,000 tracks a second", spread(pushed.seconds)),
        figure("Cost", f"{cores:.2f} cores, and {megabytes(max(sizes))} in the server"),
        figure("Errors", counts, not any(errors.values())),
    ]
    return Night(delays, read.seconds, pushed.seconds, figures)
