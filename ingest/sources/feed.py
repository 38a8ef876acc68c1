"""VATSIM's feed, asked just after each snapshot is published."""

import time
from collections.abc import Callable
from datetime import datetime

import msgspec
from django.conf import settings

from flights.reference.current import current_reference
from ingest.feed.pace import TICK_SECONDS, TRIES, Pace
from ingest.feed.poll import FeedError, download, read_download, time_at_head
from ingest.models import FeedState
from ingest.parsers.vatsim import Snapshot
from ingest.sources.poller import Polled
from swim.core.locks import write_lock
from swim.core.times import utc_now

# Takes a snapshot or a fault or neither, and when the poll began by the monotonic clock.
Cycle = Callable[[Snapshot | None, str, float], None]


class Feed(Polled[FeedState, Snapshot | None]):
    """A cycle follows every poll, with the feed off or down too."""

    name = "cycle"
    faults = (FeedError,)

    def __init__(self, cycle: Cycle) -> None:
        self.longest_pause = settings.SWIM_FEED_INTERVAL
        self._cycle = cycle
        self._started = self._asked_at = 0.0

    def read_state(self) -> FeedState:
        return FeedState.read()

    def due(self, state: FeedState) -> float | None:
        return None

    def begin(self, state: FeedState, now: datetime) -> None:
        self._started, self._asked_at = time.monotonic(), time.time()

    def ask(self, state: FeedState, now: datetime) -> Snapshot | None:
        if settings.SWIM_FEED_URL is None:
            return None
        content = download(settings.SWIM_FEED_URL)
        return (
            None if self._can_skip(state, content) else read_download(content, current_reference())
        )

    def receive(
        self, state: FeedState, news: Snapshot | None, fault: str, now: datetime | None
    ) -> bool:
        self._cycle(news, fault, self._started)
        return True

    def _can_skip(self, state: FeedState, content: bytes) -> bool:
        return False


class PacedFeed(Feed):
    """It is asked several times for a snapshot, and one that we have brings no cycle until due."""

    patience = TICK_SECONDS * 1.3  # The next tick would be late for it.

    def due(self, state: FeedState) -> float:
        return _pace(state).due

    def receive(
        self, state: FeedState, news: Snapshot | None, fault: str, now: datetime | None
    ) -> bool:
        pace, last, interval = _pace(state), state.snapshot_time, self.longest_pause
        if fault:
            pace.failed(self._asked_at, interval)
        elif news and (last is None or news.time > last):
            pace.found(
                self._asked_at, (news.time - last).total_seconds() if last else None, interval
            )
        else:
            pace.found_nothing(self._asked_at, interval)
        with write_lock():  # First, so that a cycle that fails does not make us ask again.
            FeedState.objects.update_or_create(pk=1, defaults={"pace": msgspec.to_builtins(pace)})
        return bool(news or fault) and super().receive(state, news, fault, now)

    def _can_skip(self, state: FeedState, content: bytes) -> bool:
        is_known = state.snapshot_time is not None and time_at_head(content) == state.snapshot_time
        return is_known and not self._is_cycle_due(state)

    def _is_cycle_due(self, state: FeedState) -> bool:
        """With no new snapshot, flights still age and programs run. A late one gets a few tries."""
        if state.cycle_ended_at is None or state.fault:
            return True
        pace, longest = _pace(state), self.longest_pause
        is_expected = pace.misses < TRIES and pace.period <= longest * 1.25
        return (
            not is_expected and abs(utc_now() - state.cycle_ended_at).total_seconds() >= longest / 2
        )


def _pace(state: FeedState) -> Pace:
    return msgspec.convert(state.pace, Pace)
