"""A month of history should slow neither live reads nor the cycle, with or without statistics."""

from collections.abc import AsyncIterator
from statistics import median

from benchmarks.reads import every_page
from benchmarks.rig.figures import Figure, compared
from benchmarks.rig.http import in_turn, request
from benchmarks.rig.hub import Options, Rig, running
from ingest.demo.world import AIRLINES, AIRPORTS

ROUNDS = 5
NOISE = 1.25  # Two runs of the same work differ by up to this much.
FILTERS = [
    *(f"dest_icao={airport}" for airport, *_ in AIRPORTS[:8]),
    *(f"current_artcc={artcc}" for _, artcc, *_ in AIRPORTS[:8]),
    *(f"callsign={airline}" for airline in AIRLINES),
]


async def run(options: Options) -> AsyncIterator[Figure]:
    for storage in options.storages:
        async with running(storage, options.flights, backlog=4 * ROUNDS) as rig:
            without = await timings(rig, options.flights)
            for step, state in (("add", "a month of history"), ("analyze", "it analyzed")):
                if printed := (await rig.run("benchmarks.rig.past", step)).strip():
                    yield Figure(storage, "History", printed)
                for work, seconds in (await timings(rig, options.flights)).items():
                    name = f"{work}, with {state}"
                    yield compared(storage, name, seconds, "that with none", without[work], NOISE)


async def timings(rig: Rig, flights: int) -> dict[str, float]:
    pages = every_page(rig, flights)[::3]
    filtered = [request(f"/flights?{query}", rig.key) for query in FILTERS]
    rounds = [
        (
            await rig.cycle(),
            sum(await in_turn(rig.port, pages)) / len(pages),
            sum(await in_turn(rig.port, filtered)) / len(filtered),
        )
        for _ in range(ROUNDS)
    ]
    works = "A cycle", "A new page", "A new filtered page"
    return dict(zip(works, map(median, zip(*rounds, strict=True)), strict=True))
