"""Drive hubs of today's source and of the last release in turn, so that all drift alike."""

from collections.abc import AsyncIterator, Iterator
from contextlib import ExitStack
from itertools import islice
from statistics import median

from benchmarks.management import load
from benchmarks.recorded_traffic import snapshots
from benchmarks.rig.figures import Figure, compared, duration, megabytes
from benchmarks.rig.hub import Options
from benchmarks.rig.sides import Side
from tests.support.data import DATA, ROOT
from tests.support.released import RELEASES, released_tree

FLIGHTS = 3400
WARM_UP, ROUNDS, RELOADS = 3, 9, 10
PASSES = 3
NOISE = 1.05
RELEASE = "the release's"


async def run(options: Options) -> AsyncIterator[Figure]:
    if not (DATA / "feed").is_dir():
        yield Figure("", "Not run", "it needs the recordings, in SWIM_TEST_DATA")
        return
    for storage in options.storages:
        feed = snapshots(
            DATA / "feed", min(options.flights, FLIGHTS), 1 + WARM_UP + ROUNDS + RELOADS
        )
        with ExitStack() as stack:
            trees = ROOT, ROOT, released_tree(RELEASES[-1])
            plain, measured, released = (Side(stack, tree, storage) for tree in trees)
            for figure in _writes(storage, feed, plain, measured, released):
                yield figure
            if storage == options.storages[-1]:  # These do not depend on the database.
                yield _reloads(storage, feed, measured)
                yield _plans(storage, plain, min(options.flights, FLIGHTS))


def _writes(
    storage: str, feed: Iterator[bytes], plain: Side, measured: Side, released: Side
) -> Iterator[Figure]:
    sides, plans = (plain, measured, released), load.plans_in(first := next(feed))
    for side in sides:
        side.cycle(first)
        for terms in load.programs(plans):
            side.ask("post", "/tmi/programs", terms)
    for snapshot in islice(feed, WARM_UP):
        for side in sides:
            side.cycle(snapshot)
    push = measured.time("post", "/tmi/flow/ingest", {"measures": list(load.measures(plans))})

    slotted = plain.ask("get", "/tmi/controlled?phase=PREFLIGHT&per_page=500")
    rounds = []
    for snapshot, flight in zip(
        islice(feed, ROUNDS), slotted[:: len(slotted) // ROUNDS], strict=False
    ):
        ready = "post", "/ingest/cdm", [{"callsign": flight["callsign"], "tobt": load.ahead(90)}]
        cycles = [side.cycle(snapshot) for side in sides]
        rounds.append([*cycles, *(side.time(*ready) for side in sides)])
    cycle, with_measures, old_cycle, ready_time, _, old_ready = map(
        median, zip(*rounds, strict=True)
    )
    worst = max(each[3] for each in rounds)

    yield compared(
        storage,
        f"A cycle of {len(plans):,} flights under 36 programs",
        cycle,
        RELEASE,
        old_cycle,
        None,
    )
    yield compared(storage, "A one-row ready time", ready_time, "that cycle", cycle, 0.15)
    yield compared(storage, f"The dearest of {len(rounds)}", worst, "that cycle", cycle, None)
    yield compared(storage, "A one-row ready time", ready_time, RELEASE, old_ready, None)
    yield compared(storage, "Pushing 60 measures", push, "that cycle", cycle, 1)
    yield compared(storage, "A cycle with them too", with_measures, "that cycle", cycle, 1.3)


def _reloads(storage: str, feed: Iterator[bytes], side: Side) -> Figure:
    sizes = []
    for snapshot in feed:
        side.ask("reload")
        side.cycle(snapshot)
        side.ask("get", "/airports/EGLL")
        sizes.append(side.ask("memory"))
    result = f"{megabytes(sizes[0])} after the first, {megabytes(sizes[-1])} after the last"
    work = f"Memory over {len(sizes)} reloads of the reference data"
    return Figure(storage, work, result, sizes[-1] <= sizes[0] * NOISE)


def _plans(storage: str, side: Side, flights: int) -> Figure:
    """The first pass expands them, and the others find them kept."""
    count = 10_000 * flights // FLIGHTS
    fewer, more = (
        [side.time("expand", count * batch, batch) for _ in range(PASSES)] for batch in (1, 2)
    )
    work = f"{PASSES} passes over {2 * count:,} plans, the last in {duration(more[-1])}"
    return compared(storage, work, sum(more), f"those over {count:,}", sum(fewer), 2 * NOISE)
