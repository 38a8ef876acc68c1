"""A whole feed cycle with two programs running, beside the release's; and pushed tracks."""

import time
from collections.abc import AsyncIterator
from datetime import timedelta
from statistics import median

import msgspec

from benchmarks.rig.feed import TRACK_BATCH, track_body
from benchmarks.rig.figures import Figure, compared
from benchmarks.rig.http import connected, fetch, request
from benchmarks.rig.hub import POSTGRESQL, Options, Rig, running
from swim.core.times import utc_now

ROUNDS = 9
PROGRAMS: list[dict[str, object]] = [
    {"type": "GDP", "airport": "KJFK", "program_rate": 60},
    {
        "type": "AFP",
        "polygon": [[-109, 36], [-101, 36], [-101, 43], [-109, 43]],
        "program_rate": 200,
    },
]


async def run(options: Options) -> AsyncIterator[Figure]:
    save_loop = on_postgresql = None
    for storage in options.storages:
        async with (
            running(storage, options.flights, backlog=2 * ROUNDS) as rig,
            running(storage, options.flights, backlog=2 * ROUNDS, released=True) as old,
        ):
            for each in (rig, old):
                await issue_programs(each)
            # In turn, since the machine's speed drifts.
            rounds = [(await rig.cycle(), await old.cycle()) for _ in range(ROUNDS)]
            cycle, released = map(median, zip(*rounds, strict=True))
            tracks = median([await push_tracks(rig, batch) for batch in range(ROUNDS)])
            if storage == POSTGRESQL:
                on_postgresql = cycle
                printed = await rig.run("benchmarks.baselines.save_loop", str(options.flights))
                save_loop = float(printed)
        yield compared(storage, "A cycle", cycle, "the release's", released, 0.65)
        yield compared(storage, "A cycle", cycle, "save() on PostgreSQL", save_loop, 0.2)
        if storage != POSTGRESQL and on_postgresql:
            yield compared(storage, "A cycle", cycle, "that on PostgreSQL", on_postgresql, 1)
        yield compared(storage, "1,000 tracks, until read", tracks, "the cycle", cycle, 0.25)


async def issue_programs(rig: Rig) -> None:
    for terms in PROGRAMS:
        body = msgspec.json.encode(terms | {"end_time": utc_now() + timedelta(hours=3)})
        async with connected(rig.port) as connection:
            reply = await connection.ask(request("/tmi/programs", rig.key, body))
        if reply.status != 201:
            raise RuntimeError(f"A program was refused: {reply.body[:300]!r}")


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
