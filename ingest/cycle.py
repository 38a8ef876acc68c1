"""The hub's heartbeat: poll the feed, then bring flights and programs up to date in one write."""

import time
from weakref import WeakSet

from django.conf import settings

from flights.adl import Adl, editing
from flights.atc.airfields import landing_runways
from flights.reference import Reference
from ingest.feed.faults import FaultLog, fault_of
from ingest.feed.intake import take_in
from ingest.models import FeedState
from ingest.parsers.vatsim import Snapshot
from ingest.sources.feed import Feed, PacedFeed
from ingest.sources.poller import poll
from swim.core.locks import write_lock
from swim.core.times import utc_now
from tmi.settle import settle

_fault_log = FaultLog()
_references_seen: WeakSet[Reference] = WeakSet()


def run_cycle() -> None:
    """Runs with the feed off or down too. Does nothing while another cycle is under way."""
    poll(Feed(_cycle))


def follow_feed() -> bool:
    """Poll, if that is due before the next tick. Says whether a cycle followed."""
    return poll(PacedFeed(_cycle))


def _cycle(snapshot: Snapshot | None, fault: str, started: float) -> None:
    with editing() as adl:
        # Replies that were built from other reference data are out of date.
        adl.write.changed = adl.reference not in _references_seen
        _references_seen.add(adl.reference)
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
    adl.write.ends_cycle = True
    settle(adl)
    feed.save()
    return is_newer
