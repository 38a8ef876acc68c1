"""The hub's heartbeat: poll the feed, then bring flights and programs up to date in one write."""

import time
from datetime import datetime

import msgspec
from django.conf import settings

from flights.adl import Adl, editing
from flights.atc.airfields import landing_runways
from flights.reference.current import current_reference
from ingest.feed.faults import FaultLog, fault_of
from ingest.feed.intake import take_in
from ingest.feed.pace import TICK_SECONDS, TRIES, Pace
from ingest.feed.poll import FeedError, download, read_download, time_at_head
from ingest.models import FeedState
from ingest.parsers.vatsim import Snapshot
from swim.core.locks import alone, write_lock
from swim.core.times import utc_now
from tmi.flow.actions import run_measures
from tmi.programs.engine import run_programs
from tmi.reroutes.actions import run_reroutes

_fault_log = FaultLog()


def run_cycle() -> None:
    """Runs with the feed off or down too. Does nothing while another cycle is under way."""
    with alone("cycle") as is_alone:
        if is_alone:
            started = time.monotonic()
            _cycle(*_poll(), started)


def follow_feed() -> bool:
    """Poll, if that is due before the next tick. Says whether a cycle followed."""
    with alone("cycle") as is_alone:
        while is_alone:
            feed, interval = FeedState.read(), settings.SWIM_FEED_INTERVAL
            pace = msgspec.convert(feed.pace, Pace)
            wait = pace.due - time.time()
            if TICK_SECONDS * 1.3 < wait <= interval:  # Any further, and our clock was set back.
                break
            time.sleep(wait if 0 < wait <= interval else 0)
            started, asked_at = time.monotonic(), time.time()
            known = None if _is_cycle_due(feed, pace) else feed.snapshot_time
            snapshot, fault = _poll(unless=known)
            _note_poll(pace, asked_at, feed.snapshot_time, snapshot, fault)
            with write_lock():  # First, so that a cycle that fails does not make us ask again.
                FeedState.objects.update_or_create(
                    pk=1, defaults={"pace": msgspec.to_builtins(pace)}
                )
            if snapshot or fault:
                _cycle(snapshot, fault, started)
                return True
    return False


def _is_cycle_due(feed: FeedState, pace: Pace) -> bool:
    """With no new snapshot, flights still age and programs run. A late one gets a few tries."""
    if feed.cycle_ended_at is None or feed.fault:
        return True
    longest: float = settings.SWIM_FEED_INTERVAL
    is_expected = pace.misses < TRIES and pace.period <= longest * 1.25
    return not is_expected and (utc_now() - feed.cycle_ended_at).total_seconds() >= longest / 2


def _note_poll(
    pace: Pace, asked_at: float, last: datetime | None, snapshot: Snapshot | None, fault: str
) -> None:
    interval = settings.SWIM_FEED_INTERVAL
    if fault:
        pace.failed(asked_at, interval)
    elif snapshot and (last is None or snapshot.time > last):
        pace.found(asked_at, (snapshot.time - last).total_seconds() if last else None, interval)
    else:
        pace.found_nothing(asked_at, interval)


def _cycle(snapshot: Snapshot | None, fault: str, started: float) -> None:
    with editing() as adl:
        feed = FeedState.read()
        if snapshot is not None:
            fault = fault_of(snapshot, feed.snapshot_time, adl.now)
        earlier_fault, feed.fault = feed.fault, fault
        advance(adl, feed, snapshot)
    if settings.SWIM_FEED_URL is not None:
        _fault_log.note(feed, earlier_fault)
    seconds = round(time.monotonic() - started, 3)
    with write_lock():
        FeedState.objects.update(
            cycle_ended_at=utc_now(),
            cycle_seconds=seconds,
            set_aside=[str(failure) for failure in dict.fromkeys(adl.failures)],
        )


def advance(adl: Adl, feed: FeedState, snapshot: Snapshot | None) -> bool:
    """Apply the snapshot if it is newer than the last, and end a cycle. Says whether it was."""
    feed_time, is_newer = None, False
    if snapshot and (feed.snapshot_time is None or snapshot.time > feed.snapshot_time):
        is_newer = True
        take_in(adl, feed, snapshot)
        # A snapshot without a single pilot is the feed's fault, and no sign that all have left.
        feed_time = snapshot.time if snapshot.pilots else None
    with adl.isolating("step", "ATIS", "run"):
        adl.atis_runways = landing_runways()
    adl.age(feed_time)
    with adl.isolating("step", "flow measures", "run"):
        run_measures(adl)
    with adl.isolating("step", "traffic management", "run"):
        run_programs(adl)
    with adl.isolating("step", "reroutes", "run"):
        run_reroutes(adl)
    adl.write.ends_cycle = True
    feed.save()
    return is_newer


def _poll(unless: datetime | None = None) -> tuple[Snapshot | None, str]:
    """A snapshot or a fault. Neither if the feed is off, or its snapshot is dated `unless`."""
    if settings.SWIM_FEED_URL is None:
        return None, ""
    try:
        content = download(settings.SWIM_FEED_URL)
        if unless and time_at_head(content) == unless:
            return None, ""
        return read_download(content, current_reference()), ""
    except FeedError as error:
        return None, str(error)
