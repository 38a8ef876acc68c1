"""A whole feed cycle, and a thousand pushed tracks."""

import time
from collections.abc import AsyncIterator
from datetime import timedelta
from statistics import median

import msgspec

from benchmarks.rig.feed import TRACK_BATCH, track_body
from benchmarks.rig.figures import Figure, compared
from benchmarks.rig.http import fetch, request
from benchmarks.rig.hub import POSTGRESQL, Options, Rig, running

ROUNDS = 9


async def run(options: Options) -> AsyncIterator[Figure]:
    save_loop = on_postgresql = None
    for storage in options.storages:
        async with running(storage, options.flights) as rig:
            cycle = median(await rig.cycles(ROUNDS))
            tracks = median([await push_tracks(rig, batch) for batch in range(ROUNDS)])
            if storage == POSTGRESQL:
                on_postgresql = cycle
                printed = await rig.run("benchmarks.baselines.save_loop", str(options.flights))
                save_loop = float(printed)
        yield compared(storage, "A cycle", cycle, "save() on PostgreSQL", save_loop, 0.2)
        if storage != POSTGRESQL and on_postgresql:
            yield compared(storage, "A cycle", cycle, "that on PostgreSQL", on_postgresql, 1)
        yield compared(storage, "1,000 tracks, until read", tracks, "the cycle", cycle, 0.25)


async def push_tracks(rig: Rig, batch: int) -> float:
    """Seconds from sending them until a read has shown the last in its new place."""
    tracks = rig.feed.tracks(rig.feed.clock + timedelta(seconds=1 + batch), batch)
    push = request("/ingest/track", rig.key, track_body(tracks))
    read = request(f"/flights?callsign={tracks[-1]['callsign']}", rig.key)
    started = time.perf_counter()
    pushed, shown = await fetch(rig.port, push), await fetch(rig.port, read)
    seconds = time.perf_counter() - started
    places = [flight["position"]["latitude"] for flight in msgspec.json.decode(shown)["data"]]
    # A few have left since the last snapshot.
    taken = msgspec.json.decode(pushed)["data"]["updated"] >= 0.98 * TRACK_BATCH
    if not taken or tracks[-1]["latitude"] not in places:
        raise RuntimeError(f"The tracks were not applied: {pushed[:300]!r}")
    return seconds
