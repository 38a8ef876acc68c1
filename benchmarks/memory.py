"""The embedded process over many cycles, while it also serves reads and takes tracks."""

import asyncio
from collections.abc import AsyncIterator
from datetime import timedelta
from statistics import median

from benchmarks.reads import every_page
from benchmarks.rig.costs import watching_memory
from benchmarks.rig.feed import track_body
from benchmarks.rig.figures import Figure, megabytes
from benchmarks.rig.http import fetch, in_turn, request
from benchmarks.rig.hub import SQLITE, Options, Rig, running
from benchmarks.rig.listeners import listening

MOST_BYTES = 500e6
MOST_GROWTH = 1.05
BUSY_EVERY = 10


async def run(options: Options) -> AsyncIterator[Figure]:
    if SQLITE not in options.storages:
        return
    async with (
        running(SQLITE, options.flights, backlog=options.cycles, interval=0.05) as rig,
        listening(rig.port, rig.key, [{"channels": ["flight.positions"]}], lambda *_: None),
        watching_memory(rig.server) as sizes,
    ):
        for number in range(options.cycles):
            await rig.feed.publish(rig.feed.next_snapshot())
            if number % BUSY_EVERY == 0:
                await serve_everything(rig, options.flights, number // BUSY_EVERY)
    work, peak = f"{options.cycles:,} cycles", max(sizes)
    result = f"{megabytes(peak)}, target {megabytes(MOST_BYTES)}"
    yield Figure(SQLITE, f"Peak memory over {work}", result, peak < MOST_BYTES)
    size = len(sizes) // 4
    quarters = [median(sizes[start * size : (start + 1) * size]) for start in range(4)]
    is_flat = quarters[3] <= MOST_GROWTH * quarters[1]
    yield Figure(SQLITE, "Median of each quarter", ", ".join(map(megabytes, quarters)), is_flat)


async def serve_everything(rig: Rig, flights: int, batch: int) -> None:
    """Enough at once to use every read thread, and to fill the cache."""
    pages = [*every_page(rig, flights), request("/positions", rig.key, gzip=True)]
    tracks = track_body(rig.feed.tracks(rig.feed.clock + timedelta(seconds=1), batch))
    await fetch(rig.port, request("/ingest/track", rig.key, tracks))
    await asyncio.gather(*(in_turn(rig.port, pages[first::8]) for first in range(8)))
