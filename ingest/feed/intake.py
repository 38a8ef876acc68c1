"""Apply one snapshot's reports to the ADL, and its controllers to their list."""

from flights.adl import Adl
from flights.atc.roster import take_roll
from ingest.models import FeedState
from ingest.parsers.vatsim import Snapshot


def take_in(adl: Adl, feed: FeedState, snapshot: Snapshot) -> None:
    earlier_failures = len(adl.failures)
    adl.apply(snapshot.reports)
    feed.snapshot_time = snapshot.time
    feed.pilots = snapshot.pilots
    feed.prefiles = len(snapshot.reports) - feed.pilots
    feed.skipped = len(snapshot.skipped) + len(adl.failures) - earlier_failures
    with adl.isolating("step", "controllers", "run"):
        take_roll(adl.write, snapshot.stations, adl.reference)
