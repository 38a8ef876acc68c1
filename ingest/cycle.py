"""The hub's heartbeat: poll the feed, then bring flights and programs up to date in one write."""

import time

from django.conf import settings

from flights.adl import Adl, editing
from flights.atc.airfields import landing_runways
from flights.reference.current import current_reference
from ingest.feed.faults import FaultLog, fault_of
from ingest.feed.intake import take_in
from ingest.feed.poll import FeedError, poll
from ingest.models import FeedState
from ingest.parsers.vatsim import Snapshot
from swim.core.locks import alone, write_lock
from swim.core.times import utc_now
from tmi.actions.reroutes import run_reroutes
from tmi.engine import run_programs

_fault_log = FaultLog()


def run_cycle() -> None:
    """Runs with the feed off or down too. Does nothing while another cycle is under way."""
    with alone("cycle") as is_alone:
        if not is_alone:
            return
        started = time.monotonic()
        snapshot, fault = _poll()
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
    with adl.isolating("step", "traffic management", "run"):
        run_programs(adl)
    with adl.isolating("step", "reroutes", "run"):
        run_reroutes(adl)
    adl.write.ends_cycle = True
    feed.save()
    return is_newer


def _poll() -> tuple[Snapshot | None, str]:
    if settings.SWIM_FEED_URL is None:
        return None, ""
    try:
        return poll(settings.SWIM_FEED_URL, current_reference())[0], ""
    except FeedError as error:
        return None, str(error)
