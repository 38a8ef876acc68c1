"""Ten times the flights: time and memory should grow no faster."""

from collections.abc import AsyncIterator
from statistics import median
from typing import NamedTuple

from benchmarks.cycle import push_tracks
from benchmarks.reads import every_page
from benchmarks.rig.costs import watching_memory
from benchmarks.rig.figures import Figure, compared, megabytes
from benchmarks.rig.http import in_turn
from benchmarks.rig.hub import Options, running

TIMES = 10


class Costs(NamedTuple):
    cycle: float
    page: float
    tracks: float
    peak_bytes: int


async def run(options: Options) -> AsyncIterator[Figure]:
    many, name = options.flights * TIMES, f"that at {options.flights:,}"
    for storage in options.storages:
        small, large = await costs(storage, options.flights), await costs(storage, many)
        at = f"at {many:,} flights"
        yield compared(storage, f"A cycle {at}", large.cycle, name, small.cycle, TIMES)
        yield compared(storage, f"A new page {at}", large.page, name, small.page, TIMES)
        yield compared(storage, f"1,000 tracks {at}", large.tracks, name, small.tracks, TIMES)
        ratio = large.peak_bytes / small.peak_bytes
        sizes = f"{megabytes(large.peak_bytes)} = {ratio:.3g}x {name}"
        result = f"{sizes} ({megabytes(small.peak_bytes)}), target {TIMES}x"
        yield Figure(storage, f"Peak memory of the cycle's process {at}", result, ratio <= TIMES)


async def costs(storage: str, flights: int) -> Costs:
    async with running(storage, flights) as rig, watching_memory(rig.cycler) as sizes:
        cycle = median(await rig.cycles(3))
        pages = every_page(rig, flights)
        page = median(await in_turn(rig.port, pages[:: max(len(pages) // 30, 1)]))
        tracks = median([await push_tracks(rig, batch) for batch in range(3)])
        return Costs(cycle, page, tracks, max(sizes))
