"""A page of 100 flights: repeated, at 500 a second, and never asked for before."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from statistics import fmean, median

from benchmarks.cycle import push_tracks
from benchmarks.rig.costs import cpu_seconds
from benchmarks.rig.figures import Figure, compared, spread
from benchmarks.rig.http import at_rate, fetch, in_turn, request
from benchmarks.rig.hub import Options, Rig, running
from ingest.demo.world import AIRPORTS
from tests.support.processes import Process

ROUNDS = 5
REPEATS = 1000
CLIENTS = 8
RATE = 500
RATE_SECONDS = 8  # A held poll lapses after 10, and a cycle would then run.
KEEPING_UP_SECONDS = 1
LISTS = [
    "",
    "connected=true",
    "strata=low,high",
    "bounds=-122.5,20,-60,50",
    "bounds=-130,26,-60,50",
]


async def run(options: Options) -> AsyncIterator[Figure]:
    for storage in options.storages:
        # Each tick of beat costs CPU, which would be counted with the requests'.
        async with running(storage, options.flights, interval=2) as rig:
            yield await repeated(rig, gzip=False)
            yield await repeated(rig, gzip=True)
            yield await steady(rig)
            for figure in await unseen(rig, options.flights):
                yield figure


def every_page(rig: Rig, flights: int, query: str = "") -> list[bytes]:
    """After a cycle none of these is cached, and no two share a flight."""
    pages = range(1, int(flights * 0.9) // 100)  # Those that are full under each of `LISTS`.
    return [request(f"/flights?{query}&page={page}", rig.key) for page in pages]


async def repeated(rig: Rig, *, gzip: bool) -> Figure:
    question = request("/flights", rig.key, gzip=gzip)
    body = rig.hub.folder / "page"
    size = body.write_bytes(await fetch(rig.port, question))
    bare = rig.serve("benchmarks.baselines.bare:application", BARE_BODY=str(body))
    ours, theirs = [], []
    for _ in range(ROUNDS):
        ours.append(await cpu_each(rig.server, rig.stores, [question] * REPEATS, CLIENTS))
        theirs.append(await cpu_each(bare, [], [question] * REPEATS, CLIENTS))
    work = f"CPU of a repeated page ({size / 1000:.0f} KB{', gzip' if gzip else ''})"
    return compared(rig.storage, work, median(ours), "bare ASGI", median(theirs), 5)


async def steady(rig: Rig) -> Figure:
    await rig.cycle()
    questions = [request("/flights", rig.key, gzip=True)] * (RATE * RATE_SECONDS)
    seconds, errors = await at_rate(rig.port, questions, RATE, clients=50)
    keeps_up = not errors and seconds[-1] < KEEPING_UP_SECONDS
    result = f"{spread(seconds)}, {errors} errors"
    return Figure(rig.storage, f"{RATE} repeated pages a second", result, keeps_up)


async def unseen(rig: Rig, flights: int) -> list[Figure]:
    """After each cycle, five lists are read page by page. No two replies are the same."""
    plain = rig.serve("benchmarks.baselines.serializer:application")
    first, *others = (every_page(rig, flights, query) for query in LISTS)
    by_airport = [
        request(f"/flights?{end}_icao={airport}", rig.key)
        for airport, *_ in AIRPORTS
        for end in ("dept", "dest")
    ]
    rounds = []
    for _ in range(ROUNDS):
        await rig.cycle()
        unread = await cpu_each(rig.server, rig.stores, first)
        later = [await cpu_each(rig.server, rig.stores, pages) for pages in others]
        filtered = await cpu_each(rig.server, rig.stores, by_airport)
        pushed = []
        for batch, pages in enumerate(others):
            await push_tracks(rig, batch)
            pushed.append(await cpu_each(rig.server, rig.stores, pages))
        baseline = await cpu_each(plain, rig.stores, first[::4])
        rounds.append((fmean([unread, *later]), fmean(pushed), unread, filtered, baseline))
    *ours, theirs = map(median, zip(*rounds, strict=True))
    works = {
        "CPU of a page not seen before": 0.1,
        "  with 1,000 tracks pushed before each list": 0.1,
        "  if none of its flights has been read since the cycle": None,
        "  if its filter is new too": None,
    }
    return [
        compared(rig.storage, work, seconds, "ModelSerializer", theirs, most)
        for (work, most), seconds in zip(works.items(), ours, strict=True)
    ]


async def cpu_each(
    server: Process, stores: Sequence[Process], questions: Sequence[bytes], clients: int = 1
) -> float:
    """The CPU of PostgreSQL and Redis is counted with the server's."""
    before = cpu_seconds([server, *stores])
    await asyncio.gather(*(in_turn(server.port, questions[n::clients]) for n in range(clients)))
    return (cpu_seconds([server, *stores]) - before) / len(questions)
