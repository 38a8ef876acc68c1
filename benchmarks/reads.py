"""A page of 100 flights: repeated, at 500 a second, and never asked for before."""

from collections.abc import AsyncIterator, Sequence
from statistics import median

from benchmarks.rig.costs import cpu_seconds
from benchmarks.rig.figures import Figure, compared, spread
from benchmarks.rig.http import at_rate, fetch, in_turn, request
from benchmarks.rig.hub import Options, Rig, running
from tests.support.processes import Process

ROUNDS = 5
REPEATS = 1000
RATE = 500
RATE_SECONDS = 8  # A held poll lapses after 10, and a cycle would then run.
KEEPING_UP_SECONDS = 1


async def run(options: Options) -> AsyncIterator[Figure]:
    for storage in options.storages:
        async with running(storage, options.flights) as rig:
            yield await repeated(rig, gzip=False)
            yield await repeated(rig, gzip=True)
            yield await steady(rig)
            yield await unseen(rig, options.flights)


def every_page(rig: Rig, flights: int) -> list[bytes]:
    """After a cycle none of these is cached, and no two share a flight."""
    return [request(f"/flights?page={page + 1}", rig.key) for page in range(flights // 100)]


async def repeated(rig: Rig, *, gzip: bool) -> Figure:
    question = request("/flights", rig.key, gzip=gzip)
    body = rig.hub.folder / "page"
    size = body.write_bytes(await fetch(rig.port, question))
    bare = rig.serve("benchmarks.baselines.bare:application", BARE_BODY=str(body))
    ours, theirs = [], []
    for _ in range(ROUNDS):
        ours.append(await cpu_each(rig.server, rig.stores, [question] * REPEATS))
        theirs.append(await cpu_each(bare, [], [question] * REPEATS))
    work = f"CPU of a repeated page ({size / 1000:.0f} KB{', gzip' if gzip else ''})"
    return compared(rig.storage, work, median(ours), "bare ASGI", median(theirs), 5)


async def steady(rig: Rig) -> Figure:
    await rig.cycle()
    questions = [request("/flights", rig.key, gzip=True)] * (RATE * RATE_SECONDS)
    seconds, errors = await at_rate(rig.port, questions, RATE, clients=50)
    keeps_up = not errors and seconds[-1] < KEEPING_UP_SECONDS
    result = f"{spread(seconds)}, {errors} errors"
    return Figure(rig.storage, f"{RATE} repeated pages a second", result, keeps_up)


async def unseen(rig: Rig, flights: int) -> Figure:
    plain = rig.serve("benchmarks.baselines.serializer:application")
    pages = every_page(rig, flights)
    ours, theirs = [], []
    for _ in range(ROUNDS):
        await rig.cycle()
        ours.append(await cpu_each(rig.server, rig.stores, pages))
        theirs.append(await cpu_each(plain, rig.stores, pages[::5]))
    work = "CPU of a page not seen before"
    return compared(rig.storage, work, median(ours), "ModelSerializer", median(theirs), 0.1)


async def cpu_each(server: Process, stores: Sequence[Process], questions: Sequence[bytes]) -> float:
    """The CPU of PostgreSQL and Redis is counted with the server's."""
    before = cpu_seconds([server, *stores])
    await in_turn(server.port, questions)
    return (cpu_seconds([server, *stores]) - before) / len(questions)
