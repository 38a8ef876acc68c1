"""From a snapshot's publication to our having it, on real hubs at different phases of the feed."""

import asyncio
import random
import tempfile
import time
from bisect import bisect_right
from collections.abc import AsyncIterator
from contextlib import ExitStack
from datetime import UTC, datetime
from pathlib import Path
from statistics import median, quantiles

from benchmarks.rig.figures import Figure, duration
from benchmarks.rig.hub import ONE_DAPHNE, SQLITE, Options
from ingest.demo.traffic import Fleet
from ingest.feed.local import serve_locally
from tests.support.hubs import EmbeddedHub
from tests.support.released import RELEASES, released_tree

PERIOD = 15
JITTER = 0.5
LEARNING = 60
SNAPSHOTS = 6
CLOCK_ERRORS = (-60, 0, 60)
TARGET_SECONDS = 1.5


class TimedFeed:
    """It publishes by a timetable of its own, and notes when each snapshot is first fetched."""

    def __init__(self, phase: float, clock_error: float) -> None:
        chance, start = random.Random(phase), time.time() - 2 * PERIOD + phase
        self.times = [start + n * PERIOD + chance.uniform(-JITTER, JITTER) for n in range(100)]
        self.polls: list[float] = []
        self.waits: dict[int, float] = {}
        self._clock_error = clock_error
        self._fleet = Fleet(300, self._dated(start))
        self.url = serve_locally(self._answer)

    def scored(self) -> tuple[list[float], int]:
        """The waits after the first minute, infinite if it was missed, and the requests."""
        first = bisect_right(self.times, self.polls[0] + LEARNING)
        waits = [self.waits.get(n, float("inf")) for n in range(first, first + SNAPSHOTS)]
        start, end = (self.times[n] - PERIOD / 2 for n in (first, first + SNAPSHOTS))
        return waits, sum(start <= poll < end for poll in self.polls)

    def _dated(self, at: float) -> datetime:
        return datetime.fromtimestamp(round(at + self._clock_error), UTC)

    def _answer(self) -> bytes:
        self.polls.append(now := time.time())
        newest = bisect_right(self.times, now) - 1
        self.waits.setdefault(newest, now - self.times[newest])
        return self._fleet.snapshot(self._dated(self.times[newest]))


async def run(options: Options) -> AsyncIterator[Figure]:
    """The hubs all run at once: each is idle nearly all the time."""
    feeds: dict[tuple[str, bool], list[TimedFeed]] = {}
    with ExitStack() as stack:
        for storage, released in [(SQLITE, True), *((each, False) for each in options.storages)]:
            for number, error in enumerate(CLOCK_ERRORS):
                feed = TimedFeed(number * PERIOD / len(CLOCK_ERRORS), error)
                folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
                layout = EmbeddedHub if storage == SQLITE else ONE_DAPHNE
                hub = layout(folder, SWIM_FEED_URL=feed.url, SWIM_FEED_INTERVAL=PERIOD)
                if released:
                    hub.tree = released_tree(RELEASES[0])
                stack.enter_context(hub)
                feeds.setdefault((storage, released), []).append(feed)
        await asyncio.sleep(LEARNING + (SNAPSHOTS + 2) * PERIOD)
    for (storage, released), group in feeds.items():
        scores = [feed.scored() for feed in group]
        waits = [wait for some, _ in scores for wait in some]
        found = [wait for wait in waits if wait < PERIOD * 2]
        late, missed = quantiles(found, n=10, method="inclusive")[-1], len(waits) - len(found)
        requests = sum(count for _, count in scores) / len(waits)
        result = f"p50 {duration(median(found))}, p90 {duration(late)}; {missed} of {len(waits)}"
        result += f" missed; {requests:.1f} requests a snapshot"
        holds = None if released else late <= TARGET_SECONDS and not missed and requests <= 3
        yield Figure(storage, "The release" if released else "Publication to fetch", result, holds)
